// The screens before there is a timetable: the start, and the plan with its tables, faults and map.

function showStart() {
  const about = {
    southern: t('8 stations of the southern line, mostly single track'), eastern: t('The eastern network, with booked trains and freight'),
    highspeed: t('A high-speed line with 7 stopping patterns'), metro: t('40 stations, asking for more than fits'),
    junction: t('A main line and a branch'), airport: t('An airport line with 8 vehicles'),
    clockface: t('Half-hourly services that connect'), hills: t('Gradients, traction curves and signals'),
    crossing: t('A crossing station, to signal by hand'), teaching: t('A teaching railway with its own track layout'),
  };
  byId('examples').replaceChildren(...desk.examples.map(name =>
    button([element('strong', {}, name), about[name] ?? ''], async () => { if (await act('example', name)) openTab('plan'); }, { value: name })));
}

function openTable(table, row = null, column = 0) {
  return inTurn(async () => {
    Object.assign(sheet, { table, first: 0, at: { row: 0, column: 0 } });
    await showPlan();
    focusCell(Math.max(row ?? sheet.grid.header + 1, sheet.grid.header), Math.max(column, 0));
  });
}

function listFaults() {
  const titleOf = name => desk.tables.find(table => table.name === name).title;
  byId('faults').replaceChildren(...desk.faults.length > 0 ? [element('h2', {}, t('Errors: %d', desk.faults.length))] : [], ...desk.faults.slice(0, 100).map(fault =>
    fault.table ? button(`${titleOf(fault.table)} ${fault.row < 0 ? '' : fault.row + 1}: ${fault.text}`, () => openTable(fault.table, fault.row, fault.column)) : element('p', {}, fault.text)));
}

let mapped = null;

async function showPlan() {
  const present = desk.tables.filter(table => table.present);
  if (!present.some(table => table.name === sheet.table)) sheet.table = present[0]?.name;
  byId('table-list').replaceChildren(...present.map(({ name, title }) => button(title, () => openTable(name), {
    value: name, ariaCurrent: name === sheet.table, className: desk.faults.some(fault => fault.table === name) ? 'fault' : '',
  })));
  offer('add-table', [['', t('Add a table')], ...desk.tables.filter(table => !table.present).map(table => [table.name, table.title])], '');
  listFaults();
  byId('grid').hidden = !sheet.table;
  if (!sheet.table) return;
  sheet.grid = await ask('grid/' + sheet.table);
  drawSheet();
  // Typing does not wait for the map.
  clearTimeout(mapped);
  if (desk.faults.length === 0) mapped = setTimeout(() => ask('map').then(drawRailway, showError), byId('railway').firstChild ? 300 : 0);
}

// drawRailway draws one line straight down. It stands a network on end if that is wider than tall, so that names have room beside it.
function drawRailway({ stations, axes }) {
  const map = byId('railway'), reach = side => Math.max(...stations.map(station => station[side]), 1e-6);
  const turned = reach('x') > reach('y'), [wide, tall] = turned ? [reach('y'), reach('x')] : [reach('x'), reach('y')];
  const [across, down] = [(map.clientWidth - 110) / wide, (map.clientHeight - 24) / tall];
  const placeOn = ({ x, y }) => [12 + Math.min(across, down) * (turned ? wide - y : x), 12 + Math.min(2 * across, down) * (turned ? x : y)];
  const lines = axes.filter(axis => axis.line), straight = lines.length === 1 && lines[0].stations.length === stations.length;
  const at = id => straight ? [12, 12 + (map.clientHeight - 24) * lines[0].along[lines[0].stations.indexOf(id)]] : placeOn(stations[id]);
  map.replaceChildren();
  for (const { stations: ids, single } of lines) {
    ids.slice(1).forEach((id, i) => shape(map, 'polyline', { points: [at(ids[i]), at(id)].join(' '), stroke: '#0072b2', 'stroke-width': single[i] ? 1.5 : 5, 'stroke-linecap': 'round' }));
  }
  const named = [];
  stations.forEach(({ name }, id) => {
    const [x, y] = at(id);
    shape(shape(map, 'circle', { cx: x, cy: y, r: Math.min(20 / Math.sqrt(stations.length), 3.5), fill: '#fff', stroke: '#1d2939' }), 'title', {}).textContent = name;
    if (!named.some(other => Math.abs(other.y - y) < 14 && Math.abs(other.x - x) < 90)) named.push({ x, y, name });
  });
  for (const { x, y, name } of named) shape(map, 'text', { x: x + 9, y: y + 4, fill: '#1d2939', stroke: '#fff', 'stroke-width': 3, 'paint-order': 'stroke' }).textContent = name;
}

function wirePlan() {
  onSubmit('upload', async () => { if (await upload(byId('files').files, byId('date').value)) openTab(desk.has_feed ? 'inferred' : desk.has_table ? 'edit' : 'plan'); });
  byId('add-table').onchange = async ({ target: { value } }) => { if (await act('add-table', value)) openTable(value); };
}

