// Zooming the train graph by distance, and choosing the stations that keep their names.

/**
 * @typedef {object} Stretch The part of the line that is in view. Its ends are shares of the whole line.
 * @property {number} top
 * @property {number} bottom
 */

/** @returns {Stretch} */
export function wholeLine() {
  return { top: 0, bottom: 1 };
}

/**
 * @param {Stretch} stretch
 * @param {number} by
 */
export function moveAlong(stretch, by) {
  const length = stretch.bottom - stretch.top;
  stretch.top = Math.max(Math.min(stretch.top + by, 1 - length), 0);
  stretch.bottom = stretch.top + length;
}

/**
 * @param {Stretch} stretch
 * @param {number} factor Under 1 zooms in.
 * @param {number} about The place that stays where it is on the screen.
 */
export function zoomAlong(stretch, factor, about) {
  const shortest = 0.005;
  const before = stretch.bottom - stretch.top;
  const length = Math.min(Math.max(before * factor, shortest), 1);
  stretch.top = about - ((about - stretch.top) * length) / before;
  stretch.bottom = stretch.top + length;
  moveAlong(stretch, 0);
}

/**
 * Weighs each station by the trains that stop there. One where trains start or end counts for much more.
 *
 * @param {{route: number, kinds: string}[]} trains
 * @param {number[][]} routes The stations of each.
 * @returns {Map<number, number>}
 */
export function stationWeights(trains, routes) {
  const terminusWeight = 10;
  const weights = new Map();
  for (const train of trains) {
    const route = routes[train.route];
    for (const [call, station] of route.entries()) {
      const isTerminus = call === 0 || call === route.length - 1;
      const weight = isTerminus ? terminusWeight : Number(train.kinds[call] === 's');
      weights.set(station, (weights.get(station) ?? 0) + weight);
    }
  }
  return weights;
}

/**
 * Gives names to the main stations first, and then to as many others as have room.
 *
 * @param {{y: number, weight: number}[]} rows
 * @param {number} top
 * @param {number} bottom
 * @returns {Set<number>}
 */
export function namedRows(rows, top, bottom) {
  const lineHeight = 12;
  /** @type {number[]} */
  const named = [];
  const inView = [...rows.keys()].filter(row => top - 1 <= rows[row].y && rows[row].y <= bottom + 1);
  for (const row of inView.sort((a, b) => rows[b].weight - rows[a].weight)) {
    if (named.every(other => Math.abs(rows[other].y - rows[row].y) >= lineHeight)) {
      named.push(row);
    }
  }
  return new Set(named);
}
