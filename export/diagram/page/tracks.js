// One station's track occupancy, on the graph's time axis, and the side panel.

const tracks = byId('tracks');

// sizeTracks comes before any drawing, since the graph gets the height that is left.
function sizeTracks() {
  tracks.style.height = Math.min(17 * shown.stations[view.station].tracks, 110) + 4 + 'px';
}

function drawTracks() {
  const count = shown.stations[view.station].tracks, rowHeight = (tracks.clientHeight - 4) / count;
  const pen = clearCanvas(tracks), yOfTrack = track => (track - 0.5) * rowHeight + 2;
  pen.textAlign = 'right';
  for (let track = 1; track <= count; track++) {
    if (rowHeight > 10) pen.fillText('track ' + track, frame.left - 8, yOfTrack(track));
    rule(pen, '#e2e4e6', frame.left, yOfTrack(track), frame.right, yOfTrack(track));
  }
  clipToFrame(pen, tracks.clientHeight);
  pen.font = font(10);
  pen.textAlign = 'center';
  for (const train of trainsInView()) {
    const call = (view.station - train.first) * (train.direction === 'out' ? 1 : -1);
    if (call < 0 || call >= runningCalls(train)) continue;
    const x = xOf(train.times[2 * call]), width = Math.max(xOf(train.times[2 * call + 1]) - x, 1.5), y = yOfTrack(train.tracks[call]);
    pen.globalAlpha = picked() && !isPicked(train) ? 0.35 : 1;
    pen.fillStyle = data.patterns[train.pattern].colour;
    pen.fillRect(x, y - rowHeight * 0.38, width, rowHeight * 0.76);
    pen.fillStyle = '#fff';
    if (width > 7 * train.name.length) pen.fillText(train.name, x + width / 2, y);
  }
}

let described;

function describePicked() {
  const train = picked()?.whole ?? null, panel = byId('panel');
  if (train === described) return;
  described = train;
  if (!train) {
    panel.replaceChildren(element('h2', {}, data.trains.length + ' trains'));
    return;
  }
  const kinds = { s: 'stop', p: 'pass', h: 'hold', c: 'cancelled' }, short = time => clock(time).slice(data.days ? 4 : 0);
  const rowOf = (tag, className, cells) => element('tr', { className }, ...cells.map(cell => element(tag, {}, cell)));
  const rows = [...train.kinds].map((letter, call) => {
    const [arrival, departure] = train.times.slice(2 * call), late = train.planned ? departure - train.planned[2 * call + 1] : 0;
    const name = data.stations[data.routes[train.route][call]].name;
    return rowOf('td', kinds[letter], [name, letter === 'p' ? 'passes' : short(arrival), short(departure), train.tracks[call], late > 0 ? `+${late} s` : '']);
  });
  panel.replaceChildren(
    element('h2', {}, `${train.name} · ${data.patterns[train.pattern].name} · ${train.direction}bound`),
    element('table', {}, rowOf('th', '', ['Station', 'Arrives', 'Departs', 'Track', train.planned ? 'Late' : '']), ...rows));
}

