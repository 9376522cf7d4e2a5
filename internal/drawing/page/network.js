// The choice of line, and the map to make it on.

function pieceOf(whole, [call, first, calls, step], shift) {
  const part = (list, each) => list?.slice(each * call, each * (call + calls)), times = list => part(list, 2)?.map(time => time + shift);
  const piece = {
    ...whole, whole, call, first, direction: step > 0 ? 'out' : 'in',
    kinds: part(whole.kinds, 1), tracks: part(whole.tracks, 1), times: times(whole.times), planned: times(whole.planned),
  };
  const all = piece.times.concat(piece.planned ?? []);
  return Object.assign(piece, { from: Math.min(...all), until: Math.max(...all) });
}

const piecesOf = whole => (data.axes[shown.axis].pieces[whole.route] ?? []).flatMap(piece => shiftsOf(whole.times.at(-1)).map(shift => pieceOf(whole, piece, shift)));
const wrapped = marks => marks.flatMap(mark => shiftsOf(mark.until).map(shift => ({ ...mark, from: mark.from + shift, until: mark.until + shift })));

function placed(marks, { stations, along }) {
  return wrapped(marks).flatMap(mark => stations.flatMap((station, row) => {
    const [one, other] = mark.place, to = one === other ? row : row + 1;
    const there = station === one && stations[to] === other || station === other && stations[to] === one;
    return there ? [{ ...mark, along: along[row], alongTo: along[to] }] : [];
  }));
}

function chooseAxis(index) {
  const axis = data.axes[index], kept = view.kept?.name, station = index === shown.axis ? Math.min(view.station, axis.stations.length - 1) : 0;
  const weights = stationWeights(data.trains, data.routes);
  if (index !== shown.axis) view.stretch = wholeLine();
  shown.axis = index;
  shown.stations = axis.stations.map((id, row) => ({ ...data.stations[id], id, along: axis.along[row], single: axis.single[row] }));
  for (const own of shown.stations) own.weight = weights.get(own.id) ?? 0;
  shown.trains = data.trains.flatMap(piecesOf).filter(train => train.until >= data.start && train.from <= data.end);
  shown.trains.sort((a, b) => a.times[1] - b.times[1]);
  const patterns = new Set(shown.trains.map(train => train.pattern));
  shown.cuts = wrapped(data.cuts).filter(cut => cut.pattern < 0 || patterns.has(cut.pattern));
  shown.conflicts = placed(data.conflicts, axis);
  shown.disruptions = placed(data.disruptions, axis);
  Object.assign(view, { station, hovered: null, kept: shown.trains.find(train => train.name === kept) ?? null });
  byId('station').replaceChildren(...shown.stations.map(station => element('option', {}, station.name)));
  byId('station').selectedIndex = station;
  byId('patterns').querySelectorAll('label').forEach((label, i) => { label.hidden = !patterns.has(i); });
  byId('axis').selectedIndex = index;
  byId('chosen').setAttribute('points', mapPoints(axis));
}

const mapPoints = axis => axis.stations.map(id => [data.stations[id].x, data.stations[id].y]).join(' ');

function drawNetwork() {
  byId('network').hidden = data.axes.length < 2;
  byId('axis').replaceChildren(...data.axes.map(axis => element('option', {}, axis.name)));
  const map = byId('map'), reach = side => Math.max(...data.stations.map(station => station[side])) + 0.08;
  map.setAttribute('viewBox', `-0.04 -0.04 ${reach('x')} ${reach('y')}`);
  map.replaceChildren(byId('chosen'));
  data.axes.forEach((axis, index) => {
    if (!axis.line) return;
    const line = document.createElementNS(map.namespaceURI, 'polyline');
    line.setAttribute('points', mapPoints(axis));
    line.appendChild(document.createElementNS(map.namespaceURI, 'title')).textContent = axis.name;
    on(line, 'click', () => chooseAxis(index));
    byId('chosen').before(line);
  });
}

