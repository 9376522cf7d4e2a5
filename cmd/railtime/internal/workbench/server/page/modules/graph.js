// What the tabs that share the train graph have in common.
/* global data, dayS, shown, timeAt, view, xOf, yOf */
import { typedTime } from './dom.js';
import { work } from './server.js';

export const weekdays = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];

/** The version and the scene of the work that the graph shows. */
export const drawn = { version: -1, scene: -1 };

/**
 * Says where a day begins on the graph's clock, which counts from the first day that has trains.
 *
 * @param {string | undefined} day
 */
export function dayStart(day) {
  return day ? (weekdays.indexOf(day) - weekdays.indexOf(work.days[0])) * dayS : 0;
}

export const chosenTrain = () => view.kept?.whole ?? null;

/**
 * @param {WholeTrain} train
 * @param {number} call
 */
export const stationAt = (train, call) => data.stations[data.routes[train.route][call]];

/**
 * Lists the calls that are not cancelled, each with its station's name.
 *
 * @param {WholeTrain} train
 * @returns {[number, string][]}
 */
export function callChoices(train) {
  const running = [...train.kinds].map((_, call) => call).filter(call => train.kinds[call] !== 'c');
  return running.map(call => [call, stationAt(train, call).name]);
}

export const stationChoices = () => data.stations.map((station, index) => [index, station.name]);

/** @param {number} y */
export function nearestRow(y) {
  const distances = shown.stations.map(station => Math.abs(yOf(station.along) - y));
  return distances.indexOf(Math.min(...distances));
}

/** @typedef {{from: number, until: number, top: number, bottom: number}} Box Times, and rows of the graph. */

/**
 * Takes the stations that are nearest to a drag's ends, or else the section that it lies in.
 *
 * @param {PointerEvent} start
 * @param {PointerEvent} end
 * @returns {Box}
 */
function boxBetween(start, end) {
  let top = nearestRow(Math.min(start.offsetY, end.offsetY));
  let bottom = nearestRow(Math.max(start.offsetY, end.offsetY));
  if (top === bottom) {
    const below = shown.stations.findIndex(station => yOf(station.along) > (start.offsetY + end.offsetY) / 2);
    bottom = below < 0 ? shown.stations.length - 1 : Math.max(below, 1);
    top = bottom - 1;
  }
  const minuteAt = (/** @type {number} */ x) => Math.round(Math.max(timeAt(x), 0) / 60) * 60;
  const from = minuteAt(Math.min(start.offsetX, end.offsetX));
  const until = Math.max(minuteAt(Math.max(start.offsetX, end.offsetX)), from + 60);
  return { from, until, top, bottom };
}

/**
 * @param {PointerEvent} start
 * @param {(box: Box) => void} follow
 * @returns {Drag}
 */
export function dragBox(start, follow) {
  const move = (/** @type {PointerEvent} */ end) => follow(boxBetween(start, end));
  return { move, drop: move };
}

/**
 * Says what a form should hold for a box.
 *
 * @param {Box} box
 */
export function valuesOf(box) {
  const day = work.days.findLast(own => dayStart(own) <= box.from) ?? '';
  return {
    station: String(shown.stations[box.top].id),
    to: String(shown.stations[box.bottom].id),
    from: typedTime(box.from - dayStart(day)),
    until: typedTime(box.until - dayStart(day)),
    day,
  };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Box | null} box
 */
export function drawBox(pen, box) {
  if (!box || !shown.stations[box.bottom]) {
    return;
  }
  const top = yOf(shown.stations[box.top].along);
  const bottom = yOf(shown.stations[box.bottom].along);
  pen.fillStyle = '#d92d2040';
  pen.fillRect(xOf(box.from), top, xOf(box.until) - xOf(box.from), bottom - top);
}
