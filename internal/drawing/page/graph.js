// The train graph, drawn on a canvas so that a thousand trains stay smooth.

const graph = byId('graph');
const frame = { left: 0, right: 0, top: 44, bottom: 0 };
const alarm = '#d92d20';
const font = size => size + 'px ' + getComputedStyle(document.body).fontFamily;

const xOf = time => frame.left + (frame.right - frame.left) * (time - view.from) / (view.until - view.from);
const timeAt = x => view.from + (view.until - view.from) * (x - frame.left) / (frame.right - frame.left);
const pixelsAlong = () => (frame.bottom - frame.top) / (view.stretch.bottom - view.stretch.top);
const yOf = along => frame.top + pixelsAlong() * (along - view.stretch.top);
const alongAt = y => view.stretch.top + (y - frame.top) / pixelsAlong();
const yOfCall = (train, call) => yOf(shown.stations[stationOf(train, call)].along);

function clearCanvas(canvas) {
  const ratio = devicePixelRatio, pen = canvas.getContext('2d');
  canvas.width = canvas.clientWidth * ratio;
  canvas.height = canvas.clientHeight * ratio;
  pen.scale(ratio, ratio);
  pen.font = font(12);
  pen.textBaseline = 'middle';
  return pen;
}

function rule(pen, colour, x1, y1, x2, y2) {
  pen.strokeStyle = colour;
  pen.beginPath();
  pen.moveTo(x1, y1);
  pen.lineTo(x2, y2);
  pen.stroke();
}

function ring(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

function clipToFrame(pen, height) {
  pen.beginPath();
  pen.rect(frame.left, 0, frame.right - frame.left, height);
  pen.clip();
}

function drawGrid(pen) {
  const rows = shown.stations.map(station => ({ y: yOf(station.along), weight: station.weight }));
  const named = namedRows(rows, frame.top, frame.bottom);
  pen.save();
  pen.beginPath();
  pen.rect(0, frame.top - 8, graph.clientWidth, frame.bottom - frame.top + 16);
  pen.clip();
  pen.textAlign = 'right';
  shown.stations.forEach((station, i) => {
    const y = yOf(station.along);
    if (station.single) {
      pen.fillStyle = '#fbf5e2';
      pen.fillRect(frame.left, y, frame.right - frame.left, yOf(shown.stations[i + 1].along) - y);
    }
    rule(pen, i === view.station ? '#475467' : '#c3c9d3', frame.left - 4, y, frame.right, y);
    if (named.has(i)) {
      pen.fillStyle = '#1d2939';
      pen.fillText(station.name, frame.left - 8, y, frame.left - 14);
    }
  });
  pen.restore();
  const step = [60, 120, 300, 600, 1800, 3600, 7200, 21600].find(s => xOf(view.from + s) - frame.left > (data.days ? 76 : 46)) ?? dayS;
  pen.textAlign = 'center';
  pen.fillStyle = '#1d2939';
  for (let time = Math.ceil(view.from / step) * step; time <= view.until; time += step) {
    rule(pen, time % 3600 ? '#e2e4e6' : '#c3c9d3', xOf(time), frame.top, xOf(time), frame.bottom);
    pen.fillText(clock(time, false), xOf(time), 12);
  }
}

function tracePath(pen, train, times, [first, end]) {
  pen.beginPath();
  for (let i = 2 * first; i < 2 * end; i++) {
    const offScreen = times[i + 1] < view.from || times[i - 1] > view.until;
    if (!offScreen) pen.lineTo(xOf(times[i]), yOfCall(train, i >> 1));
  }
  pen.stroke();
}

function drawTrain(pen, train, boldness) {
  const look = data.patterns[train.pattern];
  if (train.planned && view.planned) {
    pen.setLineDash([1.5, 2.5]);
    pen.lineWidth = 1;
    pen.strokeStyle = '#667085';
    tracePath(pen, train, train.planned, [0, train.kinds.length]);
  }
  pen.setLineDash(look.dash);
  pen.lineWidth = look.width * boldness + (isPicked(train) ? 1.6 : 0);
  pen.strokeStyle = look.colour;
  tracePath(pen, train, train.times, runningCalls(train));
  pen.setLineDash([]);
  pen.lineWidth = 1;
  for (let call = train.kinds.indexOf('h'); call >= 0; call = train.kinds.indexOf('h', call + 1)) {
    ring(pen, xOf((train.times[2 * call] + train.times[2 * call + 1]) / 2), yOfCall(train, call), 3);
    pen.fillStyle = '#fff';
    pen.strokeStyle = '#1d2939';
    pen.fill();
    pen.stroke();
  }
}

function drawMarks(pen) {
  for (const box of shown.disruptions) {
    pen.fillStyle = box.slow ? '#f7900940' : '#4754674d';
    pen.fillRect(xOf(box.from), yOf(box.along) - 2, xOf(box.until) - xOf(box.from), yOf(box.alongTo) - yOf(box.along) + 4);
  }
  pen.fillStyle = '#d92d2070';
  for (const cut of shown.cuts.filter(goesShownWay)) {
    pen.fillRect(xOf(cut.from) + 1, cut.direction === 'out' ? 21 : 26, xOf(cut.until) - xOf(cut.from) - 2, 4);
  }
  if (hasStrip()) rule(pen, '#1d4ed8', xOf(view.time), frame.top - 4, xOf(view.time), frame.bottom + 4);
  pen.lineWidth = 2;
  pen.strokeStyle = alarm;
  for (const conflict of shown.conflicts) {
    ring(pen, xOf(conflict.from), yOf((conflict.along + conflict.alongTo) / 2), 6);
    pen.stroke();
  }
}

function drawGraph() {
  const pen = clearCanvas(graph);
  frame.left = Math.min(Math.max(...shown.stations.map(station => pen.measureText(station.name).width), 50) + 22, 220);
  frame.right = graph.clientWidth - 22;
  frame.bottom = graph.clientHeight - 22;
  drawGrid(pen);
  clipToFrame(pen, graph.clientHeight);
  if (view.stretch.top > 0) { // lines that run off the top keep clear of the times
    pen.beginPath();
    pen.rect(0, frame.top - 24, graph.clientWidth, graph.clientHeight);
    pen.clip();
  }
  // The more trains there are, the finer their lines, so that a busy day is no solid block.
  const trains = trainsInView(), boldness = Math.min(Math.max(160 / trains.length, 0.3), 1);
  drawOldPaths(pen, data.axes[shown.axis].old_paths ?? [], { xOf, yOf, direction: view.direction });
  for (const train of trains.filter(own => !isPicked(own))) {
    const look = emphasisOf(train.whole, data.amendments.length > 0);
    pen.globalAlpha = Math.min(look.alpha, picked() ? 0.45 : 1);
    drawTrain(pen, train, look.boldness ?? boldness);
  }
  pen.globalAlpha = 1;
  for (const train of trains.filter(isPicked)) drawTrain(pen, train, 1);
  drawLabels(pen, trains);
  pen.lineWidth = 1;
  drawMarks(pen);
  editor.draw(pen);
}

function distanceToSegment(x, y, x1, y1, x2, y2) {
  const dx = x2 - x1, dy = y2 - y1;
  const share = Math.min(Math.max(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x - x1 - share * dx, y - y1 - share * dy);
}

function trainNear(x, y) {
  let nearest = null, least = 7;
  const earliest = timeAt(x - least), latest = timeAt(x + least);
  for (const train of trainsInView()) {
    const [first, end] = runningCalls(train), times = train.planned && end === 0 ? train.planned : train.times;
    for (let i = 2 * first + 1; i < 2 * (end || train.kinds.length) && times[i - 1] <= latest; i++) {
      if (times[i] < earliest) continue;
      const distance = distanceToSegment(x, y, xOf(times[i - 1]), yOfCall(train, (i - 1) >> 1), xOf(times[i]), yOfCall(train, i >> 1));
      if (distance < least) [nearest, least] = [train, distance];
    }
  }
  return nearest;
}

