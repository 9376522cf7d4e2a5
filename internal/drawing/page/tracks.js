// Under the graph and on its time axis: one station's tracks, or the vehicles' days.

const tracks = byId('tracks');
const barRowY = 17;

function trackRows() {
  const rows = Array.from({ length: shown.stations[view.station].tracks }, (_, i) => ({ name: t('track %d', i + 1), bars: [] }));
  for (const train of trainsInView()) {
    const call = (view.station - train.first) * (train.direction === 'out' ? 1 : -1), [first, end] = runningCalls(train);
    if (call >= first && call < end) rows[train.tracks[call] - 1]?.bars.push({ whole: train.whole, from: train.times[2 * call], until: train.times[2 * call + 1] });
  }
  return rows;
}

function vehicleRows() {
  const rows = data.vehicles.map(name => ({ name, bars: [] }));
  for (const whole of data.trains) {
    const [first, end] = runningCalls(whole), from = whole.times[2 * first + 1], until = whole.times[2 * end - 2];
    for (const shift of shiftsOf(until)) rows[whole.vehicle - 1]?.bars.push({ whole, from: from + shift, until: until + shift });
  }
  return rows;
}

const showsVehicles = () => byId('show-vehicles').checked;

// sizeTracks comes before any drawing, since the graph gets the height that is left.
function sizeTracks() {
  tracks.style.height = barRowY * (showsVehicles() ? Math.min(data.vehicles.length, 900) : shown.stations[view.station].tracks) + 4 + 'px';
  tracks.style.width = graph.clientWidth + 'px';
}

function drawTracks() {
  const rows = showsVehicles() ? vehicleRows() : trackRows(), pen = clearCanvas(tracks), yOfRow = row => (row + 0.5) * barRowY + 2;
  pen.textAlign = 'right';
  rows.forEach(({ name }, row) => {
    pen.fillText(name, frame.left - 8, yOfRow(row), frame.left - 14);
    rule(pen, '#e2e4e6', frame.left, yOfRow(row), frame.right, yOfRow(row));
  });
  clipToFrame(pen, tracks.clientHeight);
  pen.font = font(10);
  pen.textAlign = 'center';
  rows.forEach(({ bars }, row) => bars.forEach(bar => {
    const x = xOf(bar.from), width = Math.max(xOf(bar.until) - x, 1.5);
    pen.globalAlpha = picked() && !isPicked(bar) ? 0.4 : 1;
    pen.fillStyle = data.patterns[bar.whole.pattern].colour;
    pen.fillRect(x, yOfRow(row) - barRowY * 0.38, width, barRowY * 0.76);
    pen.fillStyle = '#fff';
    if (width > 7 * bar.whole.name.length) pen.fillText(bar.whole.name, x + width / 2, yOfRow(row));
  }));
}

