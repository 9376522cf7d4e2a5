// Editing on the graph. The server says where a dragged train may go, and what it then runs into.

const chosenTrain = () => view.kept?.whole ?? null;
const stationAt = (whole, call) => data.stations[data.routes[whole.route][call]];
const callChoices = whole => [...whole.kinds].flatMap((kind, call) => kind === 'c' ? [] : [[call, stationAt(whole, call).name]]);

// handles are the dots of the chosen train. A pass has one, since it does not stand.
// Where calls crowd, some have none until the graph is zoomed, which leaves line to take the whole train by.
function handles() {
  const dots = [], roomPx = 26;
  for (const piece of shown.trains.filter(own => own.whole === chosenTrain())) {
    piece.times.forEach((time, i) => {
      const kind = piece.kinds[i >> 1], dot = { x: xOf(time), y: yOfCall(piece, i >> 1), event: 2 * piece.call + i, piece }, last = dots.at(-1);
      const crowded = last && last.event >> 1 !== dot.event >> 1 && Math.hypot(dot.x - last.x, dot.y - last.y) < roomPx;
      if (kind !== 'c' && !(kind === 'p' && i % 2) && dot.event > 0 && !crowded) dots.push(dot);
    });
  }
  return dots;
}

function drawHandles(pen) {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ['#fff', '#1d2939', 1];
  for (const { x, y } of handles()) {
    ring(pen, x, y, 3.5);
    pen.fill();
    pen.stroke();
  }
  describeCall();
}

function showPreview(whole, times, { shifts_s: shifts, conflicts }) {
  whole.times = times.map((time, i) => time + shifts[i]);
  data.conflicts = conflicts;
  shown.trains = shown.trains.filter(piece => piece.whole !== whole).concat(piecesOf(whole));
  shown.conflicts = placed(conflicts, data.axes[shown.axis]);
  [view.kept, view.hovered, described] = [shown.trains.find(piece => piece.whole === whole), null, undefined];
  callShown &&= { ...callShown };
  listConflicts();
  redraw();
}

function grabTrain({ offsetX, offsetY }) {
  const distance = handle => Math.hypot(handle.x - offsetX, handle.y - offsetY);
  const handle = handles().filter(own => distance(own) < 7).sort((a, b) => distance(a) - distance(b))[0];
  const whole = (handle?.piece ?? trainNear(offsetX, offsetY))?.whole;
  if (!whole || desk.options) return null;
  const times = whole.times, move = { train: whole.index, event: handle?.event ?? 0, by_s: 0 };
  let asking = false, dropped = false;
  // One question is out at a time, and the next is about wherever the pointer has got to by then.
  async function preview() {
    for (let asked; !asking && !dropped && asked !== move.by_s; asking = false) {
      [asking, asked] = [true, move.by_s];
      const answer = await ask('preview', move).catch(showError);
      if (answer && !dropped) showPreview(whole, times, answer);
    }
  }
  const follow = event => { move.by_s = Math.round(timeAt(event.offsetX) - timeAt(offsetX)); };
  return {
    move(event) { follow(event); preview(); },
    drop(event) {
      follow(event);
      [dropped, drawnVersion, view.kept] = [true, null, shown.trains.find(piece => piece.whole === whole)];
      act('move', move);
    },
  };
}

let callShown = null;
const timeOfDay = time => clock(time).split(' ').at(-1);

function describeCall() {
  const whole = chosenTrain();
  [byId('call').hidden, byId('edit-help').hidden] = [!whole, Boolean(whole)];
  if (!whole || whole === callShown) return;
  offer('call-station', callChoices(whole), whole.name === callShown?.name ? undefined : '');
  callShown = whole;
  const booked = desk.booked?.includes(whole.number);
  byId('chosen-train').textContent = whole.name + (booked ? ' · ' + t('booked') : '');
  byId('pin').textContent = booked ? t('Pin here') : t('Pin');
  fillCall();
}

function fillCall() {
  const call = Number(byId('call-station').value);
  offer('call-track', Array.from({ length: stationAt(callShown, call).tracks }, (_, i) => [i + 1, i + 1]), callShown.tracks[call]);
  [byId('call-arrival').value, byId('call-departure').value] = callShown.times.slice(2 * call).map(timeOfDay);
}

// setTimes moves each typed time the short way round the clock.
async function setTimes() {
  const { index, times } = callShown, call = Number(byId('call-station').value);
  const [arrival, departure] = ['call-arrival', 'call-departure'].map((id, i) => {
    const [hours, minutes, seconds = 0] = byId(id).value.split(/[:.]/).map(Number);
    return ((3600 * hours + 60 * minutes + seconds - times[2 * call + i]) % dayS + 1.5 * dayS) % dayS - dayS / 2;
  });
  if (arrival) await act('move', { train: index, event: 2 * call, by_s: arrival });
  if (departure) await act('move', { train: index, event: 2 * call + 1, by_s: departure - arrival });
}

function showEdit() {
  byId('remedies').replaceChildren(...(desk.remedies ?? []).map(({ cut, text }) =>
    button(t('Try %s', text), async () => { if (await act('remedy', cut)) generate(); })));
  offer('add-pattern', (desk.patterns ?? []).map(id => [id, id]));
  Object.assign(editor, { grab: grabTrain, draw: drawHandles });
}

function wireEdit() {
  // The train is looked up when its turn comes, since an action before it may have renumbered the trains.
  const actOnChosen = (path, bodyOf = train => train) => chosenTrain() && act(path, () => bodyOf(chosenTrain()?.index ?? -1));
  const nudge = sign => actOnChosen('move', train => ({ train, event: 0, by_s: sign * Math.max(desk.step_s, 60) }));
  byId('pin').onclick = () => actOnChosen('pin');
  byId('delete').onclick = () => actOnChosen('delete');
  byId('call-station').onchange = fillCall;
  byId('call-track').onchange = ({ target: { value } }) => actOnChosen('track', train => ({ train, call: Number(byId('call-station').value), track: Number(value) }));
  onSubmit('call', setTimes);
  onSubmit('add', () => act('add', Object.fromEntries(['pattern', 'direction', 'day', 'from', 'until'].map(key => [key, byId('add-' + key).value]))));
  byId('timetable-file').onchange = async ({ target }) => { await upload(target.files); target.value = ''; };
  graph.addEventListener('keydown', event => {
    const key = (event.shiftKey ? 'Shift' : '') + keyOf(event);
    const action = { ShiftArrowLeft: () => nudge(-1), ShiftArrowRight: () => nudge(1), Delete: byId('delete').onclick, KeyP: byId('pin').onclick }[key];
    if (tab !== 'edit' || !action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

