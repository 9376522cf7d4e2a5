// Draws the open table as cells.
// A cell is marked "typed" while it is being changed, and "sent" until the server has it.
/* global t */
import { byId, element, offer } from './dom.js';
import { work } from './server.js';
import { sheet } from './sheet.js';

/** @typedef {import('./sheet.js').Place} Place */

export const spareRows = 3;
const mostCells = 4000;
let builtShape = '';

/** @param {Place} place */
export function cellAt({ row, column }) {
  const selector = `[data-row="${row}"][data-column="${column}"]`;
  return /** @type {HTMLInputElement | null} */ (byId('grid').querySelector(selector));
}

/** @param {HTMLElement} input */
export const placeOf = input => ({ row: Number(input.dataset.row), column: Number(input.dataset.column) });

export function focusedCell() {
  const focused = document.activeElement;
  return focused instanceof HTMLInputElement && byId('grid').contains(focused) ? focused : null;
}

/** @param {Place} place */
function faultsAt({ row, column }) {
  return work.faults.filter(fault => {
    const isOfCell = fault.row === row && (fault.column === column || fault.column < 0);
    const isOfColumn = fault.row < 0 && fault.column === column && row === sheet.grid.header;
    return fault.table === sheet.table && (isOfCell || isOfColumn);
  });
}

/** @param {import('./server.js').Fault[]} faults */
function classOf(faults) {
  if (faults.length === 0) {
    return '';
  }
  return faults.every(fault => fault.is_to_do) ? 'to-do' : 'fault';
}

/** @param {number} row */
function builtRow(row) {
  const number = element('th', String(row + 1));
  number.dataset.number = String(row);
  const line = element('tr', number);
  line.classList.toggle('header', row === sheet.grid.header);
  for (let column = 0; column < sheet.columns(); column++) {
    const input = document.createElement('input');
    input.type = sheet.tickAt({ row, column }) === null ? 'text' : 'checkbox';
    input.autocomplete = 'off';
    input.spellcheck = false;
    Object.assign(input.dataset, { row, column });
    line.append(element('td', input));
  }
  return line;
}

/** @param {HTMLInputElement} input */
export function fillCell(input) {
  const place = placeOf(input);
  const text = sheet.textAt(place);
  const faults = faultsAt(place);
  const isAheadOfServer = input.dataset.typed || input.dataset.sent;
  if (!isAheadOfServer && input.type === 'checkbox') {
    input.checked = Boolean(sheet.tickAt(place));
  } else if (!isAheadOfServer && input.value !== text) {
    input.value = text;
  }
  input.size = Math.min(Math.max(text.length, 4), 40);
  input.ariaLabel = `${sheet.textAt({ row: sheet.grid.header, column: place.column })} ${place.row + 1}`;
  input.ariaInvalid = String(classOf(faults) === 'fault');
  input.title = faults.map(fault => fault.text).join('\n');
  input.parentElement?.setAttribute('class', classOf(faults));
}

export function markSelection() {
  for (const input of byId('grid').querySelectorAll('input')) {
    input.parentElement?.classList.toggle('selected', sheet.hasRange() && sheet.isSelected(placeOf(input)));
  }
  const { rows } = sheet.range();
  byId('delete-row').textContent = rows > 1 ? t('Delete %d rows', rows) : t('Delete row');
}

/**
 * Builds the cells again only if it must, and then gives back the focus with whatever was being typed.
 *
 * @param {number[]} rows
 */
function buildIfNeeded(rows) {
  const ticks = rows.map(row => sheet.grid.columns?.map((_, column) => sheet.tickAt({ row, column }) === null));
  const shape = JSON.stringify([sheet.table, sheet.grid.header, sheet.columns(), rows, ticks]);
  if (shape === builtShape) {
    return;
  }
  builtShape = shape;
  const focused = focusedCell();
  const typed = focused?.dataset.typed ? focused.value : null;
  delete focused?.dataset.typed;
  byId('grid').replaceChildren(...rows.map(builtRow));
  const again = focused && cellAt(placeOf(focused));
  if (!again) {
    return;
  }
  fillCell(again);
  again.focus();
  if (typed !== null) {
    again.value = typed;
    again.dataset.typed = 'yes';
  }
}

export function drawSheet() {
  const allRows = sheet.grid.rows.length + spareRows;
  const pageRows = Math.max(Math.floor(mostCells / sheet.columns()), 12);
  sheet.first = Math.floor(Math.min(sheet.first, allRows - 1) / pageRows) * pageRows;
  const rows = Array.from({ length: Math.min(pageRows, allRows - sheet.first) }, (_, down) => sheet.first + down);
  if (sheet.first > sheet.grid.header) {
    rows.unshift(sheet.grid.header);
  }
  buildIfNeeded(rows);
  byId('grid').querySelectorAll('input').forEach(fillCell);
  markSelection();

  const pages = [];
  for (let first = 0; first < allRows; first += pageRows) {
    pages.push([first, `${first + 1}–${Math.min(first + pageRows, allRows)}`]);
  }
  offer('page', pages, sheet.first);
  byId('page').hidden = pages.length < 2;
  offer('add-column', [['', t('Add a column')], ...(sheet.grid.spare ?? []).map(name => [name, name])], '');
  byId('table-help').textContent = sheet.grid.help;
  explainCell();
}

export function explainCell() {
  const { row, column } = sheet.at;
  const faults = faultsAt(sheet.at);
  const ofColumn = sheet.grid.columns?.[column];
  const ofSetting = ofColumn?.name === 'value' ? sheet.grid.values?.[row] : undefined;
  const guide = ofSetting?.name ? ofSetting : ofColumn;
  byId('cell-help').textContent = [...faults.map(fault => fault.text), guide?.help].filter(Boolean).join('\n');
  byId('cell-help').className = classOf(faults);
  const choices = (row > sheet.grid.header && guide?.choices) || [];
  byId('choices').replaceChildren(...choices.map(choice => new Option(choice)));
  if (choices.length > 0) {
    focusedCell()?.setAttribute('list', 'choices');
  }
}
