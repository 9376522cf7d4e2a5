// What the graph adds where it shows a timetable against an earlier one.

/**
 * @typedef {object} OldPath A stretch of a train that has changed or gone.
 * @property {string} direction
 * @property {number[]} times
 * @property {number[]} along For each time, how far down the graph it is, from 0 to 1.
 */

/**
 * @typedef {object} Projection
 * @property {(time: number) => number} xOf
 * @property {(along: number) => number} yOf
 * @property {string} direction The one that is shown, or "both".
 */

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {OldPath[]} paths
 * @param {Projection} projection
 */
export function drawOldPaths(pen, paths, projection) {
  pen.save();
  pen.setLineDash([2, 3]);
  pen.lineWidth = 1.4;
  pen.strokeStyle = '#344054';
  for (const path of paths) {
    if (projection.direction !== 'both' && projection.direction !== path.direction) {
      continue;
    }
    pen.beginPath();
    path.times.forEach((time, i) => pen.lineTo(projection.xOf(time), projection.yOf(path.along[i])));
    pen.stroke();
  }
  pen.restore();
}

/**
 * Makes an amended train bold, and fades the others.
 *
 * @param {{amended?: boolean}} train
 * @param {boolean} hasAmendments
 * @returns {{alpha: number, boldness?: number}}
 */
export function emphasisOf(train, hasAmendments) {
  if (train.amended) {
    return { alpha: 1, boldness: 2 };
  }
  return { alpha: hasAmendments ? 0.35 : 1 };
}
