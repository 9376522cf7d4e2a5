/**
 * @typedef {object} Train A train as the page draws it.
 * @property {string} number
 * @property {number} [day_offset] -1 for last night's train, and 1 for tomorrow's.
 */

/**
 * @typedef {object} Delay A row of a table of disruptions.
 * @property {'delay'} kind
 * @property {string} train
 * @property {number} [day_offset]
 * @property {string} station
 * @property {number} [visit] Which visit to the station it is, from 1, if the route makes several.
 * @property {number} delay_s
 */

/**
 * Says that a train leaves one of its calls late.
 *
 * @param {Train} train
 * @param {string[]} route The id of the station of each call.
 * @param {number} call
 * @param {number} minutes
 * @returns {Delay}
 */
export function delayOf(train, route, call, minutes) {
  const station = route[call];
  const visits = route.filter(other => other === station).length;
  const visitsSoFar = route.slice(0, call + 1).filter(other => other === station).length;
  return {
    kind: 'delay',
    train: train.number,
    day_offset: train.day_offset,
    station,
    visit: visits > 1 ? visitsSoFar : undefined,
    delay_s: 60 * minutes,
  };
}
