// Giving a delay or a closure on the graph, and choosing among the answers.
/* global data, editor, frame, graph, redraw, t, view, xOf */
import { newDesk } from './desk.js';
import { byId, field, offer, onSubmit } from './dom.js';
import { callChoices, chosenTrain, dayStart, dragBox, drawBox, nearestRow, stationChoices, valuesOf } from './graph.js';
import { act, ask, work } from './server.js';
import { delayOf } from './trouble.js';

const desk = newDesk({ act, ask, t, reschedule });

let box = /** @type {import('./graph.js').Box | null} */ (null);
/** The train that the form of a delay shows. */
let delayed = /** @type {WholeTrain | null} */ (null);
/** Where the graph was last pressed, until the form has taken the station from it. */
let pressedY = /** @type {number | null} */ (null);

/** @param {import('./graph.js').Box} dragged */
function fillClosure(dragged) {
  box = dragged;
  for (const [key, value] of Object.entries(valuesOf(dragged))) {
    field('closure-' + key).value = value;
  }
  view.kept = null;
  byId('closing').toggleAttribute('open', true);
  byId('closure').querySelector('button')?.focus();
}

/** @param {PointerEvent} start */
function grabBox(start) {
  box = null;
  delayed = null;
  pressedY = start.offsetY;
  return work.options ? null : dragBox(start, fillClosure);
}

// The form offers the last stop at or before the place that was clicked.
function describeTrain() {
  const train = chosenTrain();
  byId('delay').hidden = !train;
  if (!train || !view.kept || train === delayed) {
    return;
  }
  const clicked = pressedY === null ? 0 : view.kept.call + Math.abs(nearestRow(pressedY) - view.kept.first);
  const calls = callChoices(train);
  const left = calls.findLast(([call]) => call <= clicked && call < train.kinds.length - 1 && train.kinds[call] !== 'p');
  offer('delay-station', calls, left?.[0] ?? '');
  byId('delay-train').textContent = train.name;
  delayed = train;
  pressedY = null;
}

/**
 * @param {string} path
 * @param {unknown} body
 */
async function reschedule(path, body) {
  if (await act(path, body)) {
    box = null;
    byId('accept').focus();
    redraw();
  }
}

export async function showDispatch() {
  byId('answers').hidden = !work.options;
  byId('trouble').hidden = Boolean(work.options);
  await desk.show(work, data.stations.map((station, index) => ({ id: work.stations[index], name: station.name })));
  offer('closure-station', stationChoices());
  offer('closure-to', stationChoices(), field('closure-to').value || 1);
  editor.grab = grabBox;
  editor.draw = pen => {
    desk.drawClock(pen, { xOf, frame, dayStart });
    drawBox(pen, box);
    describeTrain();
  };
}

function reportTrain() {
  if (!delayed) {
    return;
  }
  const route = data.routes[delayed.route].map(station => work.stations[station]);
  const delay = delayOf(delayed, route, Number(field('delay-station').value), Number(field('delay-minutes').value));
  reschedule('dispatch', { disruptions: [desk.troubleOf(delay)], day: delayed.day });
}

function reportClosure() {
  const value = (/** @type {string} */ key) => field('closure-' + key).value || undefined;
  const closure = {
    kind: value('speed') ? 'slow' : 'closure',
    station: work.stations[Number(value('station'))],
    to_station: work.stations[Number(value('to'))],
    direction: value('direction'),
    from: value('from'),
    until: value('until'),
    speed_kmh: value('speed') && Number(value('speed')),
  };
  reschedule('dispatch', { disruptions: [closure], day: value('day') });
}

onSubmit('delay', reportTrain);
onSubmit('closure', reportClosure);
for (const path of ['accept', 'dismiss']) {
  byId(path).onclick = async () => {
    await act(path);
    graph.focus();
  };
}
