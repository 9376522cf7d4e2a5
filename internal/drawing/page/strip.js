// The strip of the line: each circuit and signal as the replay had it at the slider's time.

const strip = { pitch: 520, rowHeight: 24, top: 46, margin: 50, updates: [] };
const stripX = x => strip.margin + (x + 0.1) * strip.pitch;
const stripY = row => strip.top + row * strip.rowHeight;

function shape(parent, tag, attributes, text) {
  const made = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  if (text !== undefined) made.textContent = text;
  return parent.appendChild(made);
}

// stateOver returns a function from a time to a part's state.
function stateOver(changes) {
  const times = [];
  for (let i = 0; i < changes.length; i += 2) times.push((times.at(-1) ?? 0) + changes[i]);
  return time => {
    let low = 0, high = times.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= time) low = middle; else high = middle;
    }
    return changes[2 * low + 1];
  };
}

function addCircuit(picture, labels, part, occupants) {
  const [left, right] = [stripX(part.from), stripX(part.to)].sort((a, b) => a - b), y = stripY(part.row);
  const line = shape(picture, 'line', { x1: left + 1, x2: right - 1, y1: y, y2: y, 'stroke-width': 5 });
  shape(line, 'title', {}, part.name);
  const label = shape(labels, 'text', { x: (left + right) / 2, y: y + 4, 'text-anchor': 'middle', 'font-weight': 700, stroke: '#fff', 'stroke-width': 4, 'paint-order': 'stroke', fill: '#1d4ed8' });
  const stateAt = stateOver(part.changes);
  strip.updates.push(time => {
    const state = stateAt(time), first = state > 0 && !occupants.has(state);
    occupants.add(state);
    line.setAttribute('stroke', state > 0 ? '#1d4ed8' : state < 0 ? '#12b76a' : '#c3c9d3');
    label.textContent = first ? data.strip.trains[state - 1] : '';
  });
}

// A signal stands on the left of the track that it guards, with its letter for those who cannot tell the colours apart.
function addSignal(picture, part) {
  const x = stripX(part.from), y = stripY(part.row) + (part.to > part.from ? -10 : 10);
  const lamp = shape(picture, 'circle', { cx: x, cy: y, r: 6 });
  const tip = shape(lamp, 'title', {});
  const letter = shape(picture, 'text', { x, y: y + 3, 'text-anchor': 'middle', 'font-size': 8, 'pointer-events': 'none' });
  const stateAt = stateOver(part.changes);
  strip.updates.push(time => {
    const aspect = data.strip.aspects[stateAt(time)];
    lamp.setAttribute('fill', { R: '#f97066', Y: '#fdd835', G: '#32d583' }[aspect[0]]);
    letter.textContent = aspect.at(-1);
    tip.textContent = part.name + ' ' + aspect;
  });
}

const hasStrip = () => Boolean(data.strip) && !data.strip.missing;

function buildStrip() {
  Object.assign(strip, { updates: [], shownTime: null });
  const rows = Math.max(2, ...shown.stations.map(station => station.tracks));
  byId('strip').innerHTML = '<svg font-size="11"></svg>';
  const picture = byId('strip').firstChild, occupants = new Set();
  picture.setAttribute('width', stripX(shown.stations.length - 0.9) + strip.margin);
  picture.setAttribute('height', stripY(rows) - 4);
  const track = shape(picture, 'g', {}), labels = shape(picture, 'g', {});
  shown.stations.forEach((station, i) => {
    shape(track, 'text', { x: stripX(i), y: 18, 'text-anchor': 'middle', 'font-weight': 600, 'font-size': 12 }, station.name);
    for (let row = 0; row < station.tracks; row++) {
      for (const side of [-1, 1].filter(side => shown.stations[i + side])) {
        const points = [[0.07, row], [0.1, row], [0.12, Math.min(row, shown.stations[Math.min(i, i + side)].single ? 0 : 1)]];
        shape(track, 'polyline', { points: points.map(([x, r]) => [stripX(i + side * x), stripY(r)]).join(' '), fill: 'none', stroke: '#c3c9d3', 'stroke-width': 2 });
      }
    }
  });
  strip.updates.push(() => occupants.clear());
  for (const part of data.strip.elements) addCircuit(track, labels, part, occupants);
  for (const part of data.strip.signals) addSignal(track, part);
}

function drawStrip() {
  if (strip.shownTime === view.time) return;
  strip.shownTime = view.time;
  for (const update of strip.updates) update(view.time);
  byId('time').value = view.time;
  byId('time').setAttribute('aria-valuetext', clock(view.time));
  byId('clock').value = clock(view.time);
}

