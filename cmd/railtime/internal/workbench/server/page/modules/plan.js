// The plan's screen: its tables, what to do next, and its map.
/* global t */
import { drawSheet } from './cells.js';
import { button, byId, element, field, offer } from './dom.js';
import { focusCell } from './grid.js';
import { drawRailway } from './railway.js';
import { act, ask, inTurn, work } from './server.js';
import { sheet } from './sheet.js';

const mostListed = 8;
let mapTimer = 0;

/**
 * @param {string} table
 * @param {number} row With -1, the first below the header.
 */
function openTable(table, row = -1, column = 0) {
  return inTurn(async () => {
    sheet.open(table);
    await showPlan();
    focusCell(row < 0 ? sheet.grid.header + 1 : row, Math.max(column, 0));
  });
}

/** @param {import('./server.js').Fault} fault */
function faultLine(fault) {
  if (!fault.table) {
    return element('p', fault.text);
  }
  const title = work.tables.find(table => table.name === fault.table)?.title;
  const place = fault.row < 0 ? title : `${title} ${fault.row + 1}`;
  return button(`${place}: ${fault.text}`, () => openTable(fault.table, fault.row, fault.column));
}

/**
 * @param {string} id
 * @param {string} heading
 * @param {HTMLElement[]} lines
 */
function list(id, heading, lines) {
  byId(id).replaceChildren(...lines.slice(0, mostListed));
  if (lines.length > 0) {
    byId(id).prepend(element('h2', heading));
  }
  if (lines.length > mostListed) {
    byId(id).append(element('p', t('and %d more', lines.length - mostListed)));
  }
}

function showGuidance() {
  const errors = work.faults.filter(fault => !fault.is_to_do).map(faultLine);
  const steps = work.faults.filter(fault => fault.is_to_do).map(faultLine);
  if (work.next) {
    steps.push(element('p', work.next));
  }
  list('faults', t('Errors: %d', errors.length), errors);
  list('next-steps', t('What to do next'), steps);
}

/** @param {import('./server.js').Table} table */
function tableButton(table) {
  const own = button(table.title, () => openTable(table.name));
  own.value = table.name;
  own.ariaCurrent = String(table.name === sheet.table);
  own.classList.toggle('fault', work.faults.some(fault => fault.table === table.name && !fault.is_to_do));
  return own;
}

function showTables() {
  const present = work.tables.filter(table => table.present);
  if (!present.some(table => table.name === sheet.table)) {
    sheet.open(present[0]?.name ?? '');
  }
  const listed = present.filter(table => table.is_used || table.name === sheet.table);
  const others = work.tables.filter(table => !listed.includes(table));
  byId('table-list').replaceChildren(...listed.map(tableButton));
  offer('add-table', [['', t('More tables')], ...others.map(table => [table.name, table.title])], '');
  const readyTypes = work.ready_types.map(type => [type.id, `${type.title}. ${type.assumptions}`]);
  offer('ready-type', [['', t('Add a ready train type')], ...readyTypes], '');
  byId('ready-type').hidden = sheet.table !== 'trains';
}

async function showMap() {
  drawRailway(/** @type {GraphData} */ (await ask('map')));
}

export async function showPlan() {
  showTables();
  showGuidance();
  byId('grid').hidden = !sheet.table;
  if (!sheet.table) {
    return;
  }
  sheet.grid = /** @type {import('./sheet.js').Grid} */ (await ask('grid/' + sheet.table));
  drawSheet();
  // Typing does not wait for the map.
  clearTimeout(mapTimer);
  if (work.faults.length === 0) {
    // If the plan has a fault by then, that is listed already, and the old map stays.
    mapTimer = setTimeout(() => showMap().catch(() => {}), byId('railway').firstChild ? 300 : 0);
  }
}

async function addTable() {
  const name = field('add-table').value;
  const isThere = work.tables.some(table => table.name === name && table.present);
  if (isThere || await act('add-table', name)) {
    await openTable(name);
  }
}

byId('add-table').onchange = addTable;
byId('ready-type').onchange = () => act('ready-type', field('ready-type').value);
