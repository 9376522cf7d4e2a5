// Dragging a train on the graph. The server says where it may go, and what it then runs into.
/* global data, describeAgain, listConflicts, piecesOf, placed, redraw, ring, shown, timeAt, trainNear, view, xOf,
  yOfCall */
import { chosenTrain, drawn } from './graph.js';
import { act, ask, showError, work } from './server.js';

/** @typedef {{x: number, y: number, event: number, piece: Piece}} Handle An event is an arrival, or a departure. */
/** @typedef {{shifts_s: number[], conflicts: Mark[]}} Preview */

const callOf = (/** @type {number} */ event) => Math.floor(event / 2);

/**
 * Lists the dots of the chosen train. A pass has one, since it does not stand.
 * Where calls crowd, some have none until the graph is zoomed, which leaves line to take the whole train by.
 */
function handles() {
  const roomPx = 26;
  /** @type {Handle[]} */
  const dots = [];
  for (const piece of shown.trains.filter(own => own.whole === chosenTrain())) {
    piece.times.forEach((time, event) => {
      const kind = piece.kinds[callOf(event)];
      const dot = { x: xOf(time), y: yOfCall(piece, callOf(event)), event: 2 * piece.call + event, piece };
      const last = dots.at(-1);
      const isCrowded = last && callOf(last.event) !== callOf(dot.event) &&
        Math.hypot(dot.x - last.x, dot.y - last.y) < roomPx;
      const leavesPass = kind === 'p' && event % 2 === 1;
      if (kind !== 'c' && !leavesPass && dot.event > 0 && !isCrowded) {
        dots.push(dot);
      }
    });
  }
  return dots;
}

/** @param {CanvasRenderingContext2D} pen */
export function drawHandles(pen) {
  pen.fillStyle = '#fff';
  pen.strokeStyle = '#1d2939';
  pen.lineWidth = 1;
  for (const { x, y } of handles()) {
    ring(pen, x, y, 3.5);
    pen.fill();
    pen.stroke();
  }
}

/**
 * @param {WholeTrain} train
 * @param {number[]} times Those from before the drag.
 * @param {Preview} preview
 */
function showPreview(train, times, preview) {
  train.times = times.map((time, event) => time + preview.shifts_s[event]);
  data.conflicts = preview.conflicts;
  shown.trains = shown.trains.filter(piece => piece.whole !== train).concat(piecesOf(train));
  shown.conflicts = placed(preview.conflicts, data.axes[shown.axis]);
  view.kept = shown.trains.find(piece => piece.whole === train);
  view.hovered = null;
  describeAgain();
  listConflicts();
  redraw();
}

/**
 * @param {PointerEvent} start
 * @returns {Drag | null}
 */
export function grabTrain({ offsetX, offsetY }) {
  const distance = (/** @type {Handle} */ handle) => Math.hypot(handle.x - offsetX, handle.y - offsetY);
  const handle = handles().filter(own => distance(own) < 7).sort((a, b) => distance(a) - distance(b)).at(0);
  const train = (handle?.piece ?? trainNear(offsetX, offsetY))?.whole;
  if (!train || work.options) {
    return null;
  }
  const { times } = train;
  const move = { train: train.index, event: handle?.event ?? 0, by_s: 0 };
  let isAsking = false;
  let isDropped = false;

  // One question is out at a time, and the next is about wherever the pointer has got to by then.
  const preview = async () => {
    isAsking = true;
    let askedS;
    while (!isDropped && askedS !== move.by_s) {
      askedS = move.by_s;
      const answer = /** @type {Preview | undefined} */ (await ask('preview', move).catch(showError));
      if (answer && !isDropped) {
        showPreview(train, times, answer);
      }
    }
    isAsking = false;
  };
  const follow = (/** @type {PointerEvent} */ event) => {
    move.by_s = Math.round(timeAt(event.offsetX) - timeAt(offsetX));
  };
  return {
    move(event) {
      follow(event);
      if (!isAsking) {
        preview();
      }
    },
    drop(event) {
      follow(event);
      isDropped = true;
      drawn.version = -1; // the preview is on it, even if the move is refused
      view.kept = shown.trains.find(piece => piece.whole === train);
      act('move', move);
    },
  };
}
