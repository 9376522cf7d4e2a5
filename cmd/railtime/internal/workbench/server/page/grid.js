// A table of the plan, as cells to type and paste in.

const sheet = { table: 'stations', grid: null, first: 0, shape: '', at: { row: 0, column: 0 } };
const spareRows = 3, mostCells = 4000;

const cellAt = (row, column) => byId('grid').querySelector(`[data-row="${row}"][data-column="${column}"]`);
const placeOf = input => ({ table: sheet.table, row: Number(input.dataset.row), column: Number(input.dataset.column) });
const gridColumns = () => sheet.grid.rows.reduce((most, row) => Math.max(most, row.length), 0) + 1;
const pageRows = () => Math.max(Math.floor(mostCells / gridColumns()), 12);
const tickAt = (row, column) => row <= sheet.grid.header ? null : sheet.grid.columns?.[column]?.ticks?.[row] ?? null;

function faultsAt(row, column) {
  return desk.faults.filter(fault => fault.table === sheet.table &&
    (fault.row === row && (fault.column === column || fault.column < 0) || fault.row < 0 && fault.column === column && row === sheet.grid.header));
}

function buildGrid(rows, columns) {
  const { header } = sheet.grid;
  byId('grid').replaceChildren(...rows.map(row => element('tr', { className: row === header ? 'header' : '' },
    element('th', { scope: 'row' }, row + 1),
    ...Array.from({ length: columns }, (_, column) => {
      const input = element('input', { type: tickAt(row, column) === null ? 'text' : 'checkbox', autocomplete: 'off', spellcheck: false });
      Object.assign(input.dataset, { row, column });
      return element('td', {}, input);
    }))));
}

function fillCell(input) {
  const { row, column } = placeOf(input), { rows, header } = sheet.grid, text = rows[row]?.[column] ?? '', faults = faultsAt(row, column);
  const ahead = input.dataset.typed || input.dataset.sent; // of the server
  if (!ahead && input.type === 'checkbox') input.checked = tickAt(row, column);
  else if (!ahead && input.value !== text) input.value = text;
  input.size = Math.min(Math.max(text.length, 4), 40);
  input.ariaLabel = `${rows[header]?.[column] ?? ''} ${row + 1}`;
  input.ariaInvalid = faults.length > 0;
  input.parentElement.className = faults.length > 0 ? 'fault' : '';
  input.title = faults.map(fault => fault.text).join('\n');
}

// drawSheet builds the cells again only if it must, and then gives back the focus with whatever was being typed.
function drawSheet() {
  const { header } = sheet.grid, all = sheet.grid.rows.length + spareRows, each = pageRows(), columns = gridColumns();
  sheet.first = Math.floor(Math.min(sheet.first, all - 1) / each) * each;
  const rows = Array.from({ length: Math.min(each, all - sheet.first) }, (_, i) => sheet.first + i);
  if (sheet.first > header) rows.unshift(header);
  const shape = JSON.stringify([sheet.table, header, columns, rows.map(row => [row, sheet.grid.columns?.map((_, column) => tickAt(row, column) === null)])]);
  const focused = byId('grid').contains(document.activeElement) ? document.activeElement : null, rebuilt = shape !== sheet.shape;
  const typed = focused?.dataset.typed ? focused.value : null;
  if (rebuilt) {
    if (focused) delete focused.dataset.typed;
    buildGrid(rows, columns);
  }
  sheet.shape = shape;
  byId('grid').querySelectorAll('input').forEach(fillCell);
  const again = rebuilt && focused && cellAt(focused.dataset.row, focused.dataset.column);
  if (again) again.focus();
  if (again && typed !== null) [again.value, again.dataset.typed] = [typed, 'yes'];
  offer('page', Array.from({ length: Math.ceil(all / each) }, (_, i) => [i * each, `${i * each + 1}–${Math.min((i + 1) * each, all)}`]), sheet.first);
  byId('page').hidden = all <= each;
  offer('add-column', [['', t('Add a column')], ...(sheet.grid.spare ?? []).map(name => [name, name])], '');
  byId('table-help').textContent = sheet.grid.help;
  explainCell();
}

function explainCell() {
  const { row, column } = sheet.at, faults = faultsAt(row, column), input = cellAt(row, column);
  let guide = sheet.grid.columns?.[column];
  if (guide?.name === 'value' && sheet.grid.values?.[row]?.name) guide = sheet.grid.values[row];
  byId('cell-help').textContent = [...faults.map(fault => fault.text), guide?.help].filter(Boolean).join('\n');
  byId('cell-help').className = faults.length > 0 ? 'fault' : '';
  const choices = row > sheet.grid.header && guide?.choices || [];
  byId('choices').replaceChildren(...choices.map(choice => new Option(choice)));
  if (input === document.activeElement && choices.length > 0) input.setAttribute('list', 'choices');
}

function focusCell(row, column) {
  if (!cellAt(row, column) && row >= 0 && column >= 0 && column < gridColumns() && row < sheet.grid.rows.length + spareRows) {
    sheet.first = row;
    drawSheet();
  }
  cellAt(row, column)?.focus();
}

function commitCell(input) {
  if (!input?.dataset.typed) return;
  delete input.dataset.typed;
  const place = placeOf(input), text = input.type === 'checkbox' ? String(Number(input.checked)) : input.value;
  input.dataset.sent = Number(input.dataset.sent ?? 0) + 1;
  act('cells', () => {
    if (--input.dataset.sent === 0) delete input.dataset.sent;
    return { ...place, cells: [[text]] };
  });
}

// pastedCells reads what a spreadsheet copies: tabs between cells, and quotes round one that has a tab or a line break.
function pastedCells(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of (text.replace(/\r?\n$/, '') + '\n').matchAll(/(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n)/g)) {
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== '\t') rows.push([]);
  }
  return rows.slice(0, -1);
}

const changeRow = path => act(path, { table: sheet.table, ...sheet.at });

function gridKey(event) {
  const input = event.target, { row, column } = placeOf(input), typing = input.dataset.typed;
  const whole = input.type === 'checkbox' || !typing && input.selectionEnd - input.selectionStart === input.value.length;
  const step = {
    Enter: [event.shiftKey ? -1 : 1, 0], ArrowUp: [-1, 0], ArrowDown: [1, 0],
    ArrowLeft: (whole || input.selectionEnd === 0) && [0, -1], ArrowRight: (whole || input.selectionStart === input.value.length) && [0, 1],
  }[event.key];
  if (event.ctrlKey || event.metaKey || event.isComposing) return;
  if (event.altKey) {
    const path = { Insert: 'insert-row', Delete: 'delete-row' }[event.key];
    if (path) changeRow(path);
    if (!path) return;
  } else if (step) {
    commitCell(input);
    focusCell(row + step[0], column + step[1]);
  } else if (event.key === 'F2' && input.type === 'text') {
    input.selectionStart = input.value.length;
  } else if (event.key === 'Escape' && typing) {
    delete input.dataset.typed;
    fillCell(input);
  } else if (event.key === 'Escape') {
    byId('table-list').querySelector('[aria-current=true]').focus();
  } else {
    return;
  }
  event.preventDefault();
}

function wireGrid() {
  const grid = byId('grid');
  grid.addEventListener('input', ({ target }) => {
    target.dataset.typed = 'yes';
    if (target.type === 'checkbox') commitCell(target);
  });
  grid.addEventListener('focusout', ({ target }) => {
    commitCell(target);
    target.removeAttribute('list');
  });
  grid.addEventListener('focusin', ({ target }) => {
    const { row, column } = placeOf(target);
    sheet.at = { row, column };
    target.select();
    explainCell();
  });
  grid.addEventListener('keydown', gridKey);
  addEventListener('beforeunload', event => { if (document.activeElement.dataset.typed || grid.querySelector('[data-sent]')) event.preventDefault(); });
  document.addEventListener('paste', event => {
    const input = document.activeElement, text = event.clipboardData.getData('text/plain');
    if (!grid.contains(input) || input.type === 'text' && !/[\t\n]/.test(text)) return;
    event.preventDefault();
    delete input.dataset.typed;
    act('cells', { ...placeOf(input), cells: pastedCells(text) });
  });
  for (const path of ['insert-row', 'delete-row']) byId(path).onclick = () => changeRow(path);
  byId('page').onchange = event => focusCell(Number(event.target.value), 0);
  byId('add-column').onchange = ({ target }) => act('cells', { table: sheet.table, row: sheet.grid.header, column: gridColumns() - 1, cells: [[target.value]] });
}

