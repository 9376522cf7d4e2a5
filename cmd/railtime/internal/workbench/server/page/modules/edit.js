// The Timetable tab: the chosen train's form, adding a train, and the remedies for cuts.
/* global clock, dayS, editor, graph, t */
import { button, byId, field, offer, onSubmit } from './dom.js';
import { drawHandles, grabTrain } from './drag.js';
import { callChoices, chosenTrain, stationAt } from './graph.js';
import { keyOf } from './keys.js';
import { act, download, page, upload, work } from './server.js';

/** The train that the form shows, and its times then. A drag changes those. */
let inForm = /** @type {{train: WholeTrain, times: number[]} | null} */ (null);

const chosenCall = () => Number(field('call-station').value);
const timeOfDay = (/** @type {number} */ time) => clock(time).split(' ').at(-1) ?? '';

function fillCall() {
  if (!inForm) {
    return;
  }
  const { train, times } = inForm;
  const call = chosenCall();
  const tracks = Array.from({ length: stationAt(train, call).tracks }, (_, index) => [index + 1, index + 1]);
  offer('call-track', tracks, train.tracks[call]);
  field('call-arrival').value = timeOfDay(times[2 * call]);
  field('call-departure').value = timeOfDay(times[2 * call + 1]);
}

function describeTrain() {
  const train = chosenTrain();
  byId('call').hidden = !train;
  byId('edit-help').hidden = Boolean(train);
  if (!train || train.times === inForm?.times) {
    return;
  }
  const isSameTrain = train.name === inForm?.train.name;
  offer('call-station', callChoices(train), isSameTrain ? chosenCall() : '');
  inForm = { train, times: train.times };
  const isBooked = work.booked?.includes(train.number);
  byId('chosen-train').textContent = t('Train %s', train.name) + (isBooked ? ` · ${t('booked')}` : '');
  byId('pin').textContent = isBooked ? t('Pin here') : t('Pin');
  fillCall();
}

/**
 * Says how far a typed time is from the old one, the short way round the clock.
 *
 * @param {string} id
 * @param {number} oldTime
 */
function shiftTypedIn(id, oldTime) {
  const [hours, minutes, seconds = 0] = field(id).value.split(/[:.]/).map(Number);
  const difference = (3600 * hours + 60 * minutes + seconds - oldTime) % dayS;
  return (difference + 1.5 * dayS) % dayS - dayS / 2;
}

async function setTimes() {
  if (!inForm) {
    return;
  }
  const train = inForm.train.index;
  const arrival = 2 * chosenCall();
  const arrivalS = shiftTypedIn('call-arrival', inForm.times[arrival]);
  const departureS = shiftTypedIn('call-departure', inForm.times[arrival + 1]);
  if (arrivalS) {
    await act('move', { train, event: arrival, by_s: arrivalS });
  }
  if (departureS) {
    await act('move', { train, event: arrival + 1, by_s: departureS - arrivalS });
  }
}

/** @param {{cut: number, text: string}} remedy */
function remedyButton({ cut, text }) {
  return button(t('Try %s', text), async () => {
    if (await act('remedy', cut)) {
      await page.generate();
    }
  });
}

export function showEdit() {
  byId('remedies').replaceChildren(...(work.remedies ?? []).map(remedyButton));
  offer('add-pattern', (work.patterns ?? []).map(id => [id, id]));
  editor.grab = grabTrain;
  editor.draw = pen => {
    drawHandles(pen);
    describeTrain();
  };
}

/**
 * The train is looked up when its turn comes, since an action before it may have renumbered the trains.
 *
 * @param {string} path
 * @param {(train: number) => unknown} bodyOf
 */
function actOnChosen(path, bodyOf = train => train) {
  if (chosenTrain()) {
    act(path, () => bodyOf(chosenTrain()?.index ?? -1));
  }
}

/** @param {number} sign */
function nudge(sign) {
  actOnChosen('move', train => ({ train, event: 0, by_s: sign * Math.max(work.step_s, 60) }));
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const action = {
    ShiftArrowLeft: () => nudge(-1),
    ShiftArrowRight: () => nudge(1),
    Delete: () => actOnChosen('delete'),
    KeyP: () => actOnChosen('pin'),
  }[(event.shiftKey ? 'Shift' : '') + keyOf(event)];
  if (action && page.tab === 'edit' && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action();
  }
}

function addTrain() {
  const keys = ['pattern', 'direction', 'day', 'from', 'until'];
  return act('add', Object.fromEntries(keys.map(key => [key, field('add-' + key).value])));
}

function setTrack() {
  const choice = { call: chosenCall(), track: Number(field('call-track').value) };
  actOnChosen('track', train => ({ train, ...choice }));
}

async function openTimetable() {
  await upload(field('timetable-file').files);
  field('timetable-file').value = '';
}

byId('pin').onclick = () => actOnChosen('pin');
byId('delete').onclick = () => actOnChosen('delete');
byId('call-station').onchange = fillCall;
byId('call-track').onchange = setTrack;
byId('timetable-file').onchange = openTimetable;
byId('issue').onclick = () => download('timetable.xlsx');
onSubmit('call', setTimes);
onSubmit('add', addTrain);
graph.addEventListener('keydown', pressKey);
