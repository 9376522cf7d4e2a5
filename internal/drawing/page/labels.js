// What is written along the trains' lines: their numbers, and when zoomed in their minutes.

const labelCell = 16, labelEvery = 300;

function pathOf(train) {
  const [first, end] = runningCalls(train), path = [];
  for (let i = 2 * first; i < 2 * end; i++) path.push([xOf(train.times[i]), yOfCall(train, i >> 1)]);
  return path;
}

// walker returns a function to the point that lies so far along a path. It is asked in rising order.
function walker(path) {
  let leg = 1, passed = 0;
  return distance => {
    for (; leg < path.length; leg++) {
      const [x1, y1] = path[leg - 1], [x2, y2] = path[leg], length = Math.hypot(x2 - x1, y2 - y1), share = (distance - passed) / length;
      if (share < 1) return [x1 + (x2 - x1) * share, y1 + (y2 - y1) * share];
      passed += length;
    }
    return null;
  };
}

// drawNumber writes it wherever no other stands. taken holds the cells of those so far.
function drawNumber(pen, train, taken) {
  const lateS = lateness(train.whole), text = train.name + (lateS >= 30 ? ` +${Math.ceil(lateS / 60)}` : '');
  const path = pathOf(train), half = 3.2 * text.length, back = walker(path), ahead = walker(path);
  pen.fillStyle = lateS >= 30 ? alarm : data.patterns[train.pattern].colour;
  for (let distance = half + 6, to; (to = ahead(distance + half)) && to[0] < frame.right; distance += labelCell) {
    const from = back(distance - half), middle = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const cells = [from, middle, to].map(([x, y]) => Math.floor(x / labelCell) * 4096 + Math.floor(y / labelCell));
    const isOffScreen = from[0] < frame.left || middle[1] < frame.top || middle[1] > frame.bottom;
    if (isOffScreen || cells.some(cell => taken.has(cell))) continue;
    cells.forEach(cell => taken.add(cell));
    pen.save();
    pen.translate(...middle);
    pen.rotate(Math.atan2(to[1] - from[1], to[0] - from[0]));
    pen.strokeText(text, 0, -7);
    pen.fillText(text, 0, -7);
    pen.restore();
    distance += labelEvery;
  }
}

// writeMinute moves a minute aside, by steps of stepX, if another train's minute is already there, as at a meet.
function writeMinute(pen, text, x, y, stepX, written) {
  const width = 11, mostSteps = 3, row = Math.round(y / 4);
  const others = written.get(row) ?? [];
  written.set(row, others);
  for (let step = 0; step <= mostSteps; step++) {
    const at = x + step * stepX;
    if (others.some(other => Math.abs(other - at) < width)) continue;
    others.push(at);
    pen.fillText(text, at, y);
    return;
  }
}

function drawMinutes(pen, train, written) {
  const [first, end] = runningCalls(train), before = train.direction === 'out' ? -6 : 7, minute = time => two(time / 60 % 60);
  pen.fillStyle = data.patterns[train.pattern].colour;
  for (let call = first; call < end; call++) {
    const [arrival, departure] = train.times.slice(2 * call), y = yOfCall(train, call);
    const isTerminus = call === end - 1;
    const showsArrival = call > first && (isTerminus || minute(arrival) !== minute(departure));
    if (showsArrival) writeMinute(pen, minute(arrival), xOf(arrival) + 5, y + before, 5, written);
    if (!isTerminus) writeMinute(pen, minute(departure), xOf(departure) - 5, y - before + 1, -5, written);
  }
}

// drawLabels starts with the trains that matter most, since the first to come get the room.
function drawLabels(pen, trains) {
  const mostLabelled = 300, taken = new Set(), matters = train => isPicked(train) ? Infinity : lateness(train.whole);
  const roomy = xOf(60) - xOf(0) >= 8 && pixelsAlong() / shown.stations.length >= 18;
  pen.font = font(9);
  const written = new Map();
  for (const train of trains) if (roomy) drawMinutes(pen, train, written);
  Object.assign(pen, { font: font(10), strokeStyle: '#fff', lineWidth: 3 });
  for (const train of trains.filter(train => trains.length <= mostLabelled || matters(train) > 0).sort((a, b) => matters(b) - matters(a) || 0)) drawNumber(pen, train, taken);
}
