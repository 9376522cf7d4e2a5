// What the keyboard, the mouse and the clipboard do in a table.
import { cellAt, drawSheet, explainCell, fillCell, focusedCell, markSelection, placeOf, spareRows } from './cells.js';
import { byId, field } from './dom.js';
import { keyOf } from './keys.js';
import { act } from './server.js';
import { pastedCells, sheet } from './sheet.js';

/** @typedef {import('./sheet.js').Place} Place */

const grid = byId('grid');

/** @param {Place} place */
function isInTable({ row, column }) {
  return row >= 0 && column >= 0 && column < sheet.columns() && row < sheet.grid.rows.length + spareRows;
}

/**
 * @param {number} row
 * @param {number} column
 */
export function focusCell(row, column) {
  const place = { row, column };
  if (!cellAt(place) && isInTable(place)) {
    sheet.first = row;
    drawSheet();
  }
  cellAt(place)?.focus();
}

/** @param {HTMLInputElement | null} input */
function commit(input) {
  if (!input?.dataset.typed) {
    return;
  }
  delete input.dataset.typed;
  const place = { table: sheet.table, ...placeOf(input) };
  const text = input.type === 'checkbox' ? String(Number(input.checked)) : input.value;
  input.dataset.sent = String(Number(input.dataset.sent ?? 0) + 1);
  act('cells', () => {
    input.dataset.sent = String(Number(input.dataset.sent) - 1);
    if (input.dataset.sent === '0') {
      delete input.dataset.sent;
    }
    return { ...place, cells: [[text]] };
  });
}

export const commitTyping = () => commit(focusedCell());

/** @param {Place} corner */
function extendTo(corner) {
  if (isInTable(corner)) {
    commitTyping();
    sheet.corner = corner;
    markSelection();
    cellAt(corner)?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }
}

/**
 * Fills the selection. The texts are worked out when their turn comes, after any cell that was just typed.
 *
 * @param {(place: Place, top: number) => string} textFor
 */
function fillSelection(textFor) {
  const selected = { ...sheet };
  const { row, column } = selected.range();
  act('cells', () => {
    selected.grid = sheet.grid;
    return { table: selected.table, row, column, cells: selected.block(place => textFor(place, row)) };
  });
}

const clearSelection = () => fillSelection(() => '');

// A selection of one row takes the row above it, as in a spreadsheet.
function fillDown() {
  commitTyping();
  const above = sheet.range().rows === 1 ? 1 : 0;
  if (sheet.range().row - above > sheet.grid.header) {
    fillSelection(({ column }, top) => sheet.textAt({ row: top - above, column }));
  }
}

function deleteRows() {
  const { row, rows } = sheet.range();
  sheet.select(sheet.at);
  act('delete-row', { table: sheet.table, row, count: rows });
}

const insertRow = () => act('insert-row', { table: sheet.table, ...sheet.at });

/**
 * Says where a key leads, as rows and columns. Left and right move the caret first, while a text is being edited.
 *
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} input
 * @returns {number[] | undefined}
 */
function stepOf(event, input) {
  const selectedLength = (input.selectionEnd ?? 0) - (input.selectionStart ?? 0);
  const isWhole = input.type === 'checkbox' || (!input.dataset.typed && selectedLength === input.value.length);
  switch (event.key) {
    case 'Enter':
      return [event.shiftKey ? -1 : 1, 0];
    case 'ArrowUp':
      return [-1, 0];
    case 'ArrowDown':
      return [1, 0];
    case 'ArrowLeft':
      return isWhole || input.selectionEnd === 0 ? [0, -1] : undefined;
    case 'ArrowRight':
      return isWhole || input.selectionStart === input.value.length ? [0, 1] : undefined;
    default:
      return undefined;
  }
}

/** @param {HTMLInputElement} input */
function escape(input) {
  if (input.dataset.typed) {
    delete input.dataset.typed;
    fillCell(input);
  } else if (sheet.hasRange()) {
    extendTo(sheet.at);
  } else {
    /** @type {HTMLElement} */ (byId('table-list').querySelector('[aria-current=true]')).focus();
  }
}

/**
 * @param {KeyboardEvent} event
 * @param {HTMLInputElement} input
 * @returns {(() => unknown) | undefined}
 */
function actionOf(event, input) {
  if (event.ctrlKey || event.metaKey) {
    return keyOf(event) === 'KeyD' ? fillDown : undefined;
  }
  if (event.altKey) {
    return { Insert: insertRow, Delete: deleteRows }[event.key];
  }
  const step = stepOf(event, input);
  if (step && event.shiftKey && event.key !== 'Enter') {
    return () => extendTo({ row: sheet.corner.row + step[0], column: sheet.corner.column + step[1] });
  }
  if (step) {
    return () => {
      extendTo(sheet.at);
      focusCell(sheet.at.row + step[0], sheet.at.column + step[1]);
    };
  }
  if (['Delete', 'Backspace'].includes(event.key) && sheet.hasRange()) {
    return clearSelection;
  }
  if (event.key === 'F2' && input.type === 'text') {
    return () => input.setSelectionRange(input.value.length, input.value.length);
  }
  return event.key === 'Escape' ? () => escape(input) : undefined;
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const action = event.isComposing ? undefined : actionOf(event, /** @type {HTMLInputElement} */ (event.target));
  if (action) {
    event.preventDefault();
    action();
  }
}

/**
 * A row's number stands for the whole row.
 *
 * @param {MouseEvent} event
 * @returns {Place | undefined}
 */
function placeUnder(event) {
  const cell = /** @type {HTMLElement} */ (event.target).closest('td, th');
  const input = cell?.querySelector('input');
  if (input) {
    return placeOf(input);
  }
  return cell instanceof HTMLElement ? { row: Number(cell.dataset.number), column: sheet.columns() - 1 } : undefined;
}

let selectsRows = false;

/** @param {MouseEvent} event */
function pressMouse(event) {
  const place = placeUnder(event);
  selectsRows = /** @type {HTMLElement} */ (event.target).matches('th');
  if (!place || (!selectsRows && !event.shiftKey)) {
    extendTo(sheet.at);
    return;
  }
  event.preventDefault();
  if (selectsRows) {
    focusCell(event.shiftKey ? sheet.at.row : place.row, 0);
  }
  extendTo(place);
}

/** @param {MouseEvent} event */
function dragMouse(event) {
  const place = placeUnder(event);
  if (place && event.buttons === 1 && focusedCell()) {
    extendTo(selectsRows ? { row: place.row, column: sheet.columns() - 1 } : place);
  }
}

/** @param {ClipboardEvent} event */
function copy(event) {
  if (!focusedCell() || !sheet.hasRange()) {
    return;
  }
  event.preventDefault();
  event.clipboardData?.setData('text/plain', sheet.copied());
  if (event.type === 'cut') {
    clearSelection();
  }
}

/** @param {ClipboardEvent} event */
function paste(event) {
  const input = focusedCell();
  const text = event.clipboardData?.getData('text/plain') ?? '';
  const isIntoText = input?.type === 'text' && !/[\t\n]/.test(text) && !sheet.hasRange();
  if (!input || isIntoText) {
    return;
  }
  event.preventDefault();
  delete input.dataset.typed;
  const cells = pastedCells(text);
  if (cells.flat().length === 1) {
    fillSelection(() => cells[0][0]);
    return;
  }
  const { row, column } = sheet.range();
  act('cells', { table: sheet.table, row, column, cells });
}

grid.addEventListener('input', event => {
  const input = /** @type {HTMLInputElement} */ (event.target);
  input.dataset.typed = 'yes';
  if (input.type === 'checkbox') {
    commit(input);
  }
});
grid.addEventListener('focusout', event => {
  const input = /** @type {HTMLInputElement} */ (event.target);
  commit(input);
  input.removeAttribute('list');
});
grid.addEventListener('focusin', event => {
  const input = /** @type {HTMLInputElement} */ (event.target);
  sheet.select(placeOf(input));
  input.select();
  markSelection();
  explainCell();
});
grid.addEventListener('keydown', pressKey);
grid.addEventListener('mousedown', pressMouse);
grid.addEventListener('mouseover', dragMouse);
document.addEventListener('copy', copy);
document.addEventListener('cut', copy);
document.addEventListener('paste', paste);
addEventListener('beforeunload', event => {
  if (focusedCell()?.dataset.typed || grid.querySelector('[data-sent]')) {
    event.preventDefault();
  }
});
byId('insert-row').onclick = insertRow;
byId('delete-row').onclick = deleteRows;
byId('fill-down').onclick = fillDown;
byId('page').onchange = () => focusCell(Number(field('page').value), 0);
byId('add-column').onchange = () => {
  const header = field('add-column').value;
  act('cells', { table: sheet.table, row: sheet.grid.header, column: sheet.columns() - 1, cells: [[header]] });
};
