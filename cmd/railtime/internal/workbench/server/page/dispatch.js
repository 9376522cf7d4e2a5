// Giving a delay or a closure, and choosing among the answers.

let box = null, delayed = null, pressedY = null;

function nearestRow(y) {
  const distances = shown.stations.map(station => Math.abs(yOf(station.along) - y));
  return distances.indexOf(Math.min(...distances));
}

// fillClosure takes the stations that are nearest to a box's edges, or else the section that it lies in.
function fillClosure({ x1, y1, x2, y2 }) {
  let [top, bottom] = [nearestRow(Math.min(y1, y2)), nearestRow(Math.max(y1, y2))];
  if (top === bottom) {
    const below = shown.stations.findIndex(station => yOf(station.along) > (y1 + y2) / 2);
    bottom = below < 0 ? shown.stations.length - 1 : Math.max(below, 1);
    top = bottom - 1;
  }
  const [from, until] = [Math.min(x1, x2), Math.max(x1, x2)].map(x => Math.round(Math.max(timeAt(x), 0) / 60) * 60);
  const day = desk.days.findLast(own => dayStart(own) <= from) ?? '', typed = time => two((time - dayStart(day)) / 3600) + ':' + two(time / 60 % 60);
  const values = { station: shown.stations[top].id, to: shown.stations[bottom].id, from: typed(from), until: typed(Math.max(until, from + 60)), day };
  for (const [key, value] of Object.entries(values)) byId('closure-' + key).value = value;
  [byId('closing').open, view.kept] = [true, null];
  byId('closure').querySelector('button').focus();
  return { from, until, top, bottom };
}

function grabBox({ offsetX: x1, offsetY: y1 }) {
  [box, pressedY, delayed] = [null, y1, null];
  if (desk.options) return null;
  const move = event => { box = fillClosure({ x1, y1, x2: event.offsetX, y2: event.offsetY }); };
  return { move, drop: move };
}

function drawTrouble(pen) {
  shiftDesk.drawClock(pen, { xOf, frame, dayStart });
  if (box && shown.stations[box.bottom]) {
    const [top, bottom] = [box.top, box.bottom].map(row => yOf(shown.stations[row].along));
    pen.fillStyle = '#d92d2040';
    pen.fillRect(xOf(box.from), top, xOf(box.until) - xOf(box.from), bottom - top);
  }
  const whole = chosenTrain();
  byId('delay').hidden = !whole;
  if (!whole || whole === delayed) return;
  const clicked = pressedY === null ? 0 : view.kept.call + Math.abs(nearestRow(pressedY) - view.kept.first), calls = callChoices(whole);
  const leavesFrom = ([call]) => call <= clicked && call < whole.kinds.length - 1 && whole.kinds[call] !== 'p';
  offer('delay-station', calls, calls.findLast(leavesFrom)?.[0] ?? '');
  [byId('delay-train').textContent, delayed, pressedY] = [whole.name, whole, null];
}

const dispatch = (disruption, day) => reschedule('dispatch', { disruptions: [disruption], day });

async function reschedule(path, body) {
  if (!await act(path, body)) return;
  box = null;
  byId('accept').focus();
  redraw();
}

async function showDispatch() {
  [byId('answers').hidden, byId('trouble').hidden] = [!desk.options, Boolean(desk.options)];
  const places = data.stations.map((station, id) => ({ id: desk.stations[id], name: station.name }));
  await shiftDesk.show(desk, places);
  const stations = data.stations.map((station, id) => [id, station.name]);
  offer('closure-station', stations);
  offer('closure-to', stations, byId('closure-to').value || 1);
  Object.assign(editor, { grab: grabBox, draw: drawTrouble });
}

function wireDispatch() {
  onSubmit('delay', () => {
    const route = data.routes[delayed.route].map(station => desk.stations[station]);
    const call = Number(byId('delay-station').value);
    return dispatch(shiftDesk.troubleOf(delayOf(delayed, route, call, Number(byId('delay-minutes').value))), delayed.day);
  });
  onSubmit('closure', () => {
    const value = key => byId('closure-' + key).value || undefined;
    dispatch({
      kind: value('speed') ? 'slow' : 'closure', station: desk.stations[value('station')], to_station: desk.stations[value('to')],
      direction: value('direction'), from: value('from'), until: value('until'), speed_kmh: value('speed') && Number(value('speed')),
    }, value('day'));
  });
  for (const path of ['accept', 'dismiss']) byId(path).onclick = async () => { await act(path); graph.focus(); };
}

