// The tabs, and the controls that they share.

let tab = location.hash.slice(1), drawnVersion = null, drawnScene = null;
const weekdays = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
// dayStart is where a day begins on the graph's clock, which counts from the first that has trains.
const dayStart = day => day ? (weekdays.indexOf(day) - weekdays.indexOf(desk.days[0])) * dayS : 0;
const graphTabs = { edit: showEdit, compare: () => revising.showCompare(desk), dispatch: showDispatch, check: showCheck };

async function refresh() {
  desk = await ask('view');
  for (const list of ['faults', 'notes', 'days']) desk[list] ??= [];
  if (!desk.name) tab = 'start';
  else if (desk.options) tab = 'dispatch';
  else if (!graphTabs[tab] && tab !== 'signalling' && (tab !== 'inferred' || !desk.has_feed) && (tab !== 'start' || desk.has_file)) tab = 'plan';
  history.replaceState(null, '', '#' + tab);
  showControls();
  const screen = !graphTabs[tab] ? tab : desk.has_table ? 'viewer' : 'empty';
  for (const id of ['start', 'inferred', 'plan', 'signalling', 'empty', 'viewer']) byId(id).hidden = id !== screen;
  await { start: showStart, inferred: () => showInferred(ask), plan: showPlan, signalling: signalPanel.show, viewer: showGraph }[screen]?.();
}

function showControls() {
  for (const own of byId('tabs').children) {
    const name = own.dataset.tab;
    Object.assign(own, { ariaCurrent: name === tab, hidden: name === 'start' && desk.has_file || name === 'inferred' && !desk.has_feed, disabled: name !== tab && Boolean(!desk.name || desk.options) });
  }
  byId('name').textContent = desk.name + (desk.unsaved && desk.has_file ? ' · ' + t('not saved') : '');
  document.title = desk.name ? desk.name + ' · railtime' : 'railtime';
  byId('notes').textContent = desk.notes.join(' · ');
  byId('outside').hidden = !desk.changed_outside;
  byId('save').textContent = desk.has_file ? t('Save') : t('Download the plan');
  byId('language').hash = tab;
  const enabled = {
    generate: desk.name && !desk.options,
    afresh: desk.has_table && !desk.options,
    undo: desk.can_undo,
    redo: desk.can_redo,
    save: desk.name,
  };
  for (const [id, is] of Object.entries(enabled)) byId(id).disabled = !is;
  for (const label of document.querySelectorAll('.weekly')) {
    label.hidden = desk.days.length === 0;
    offer(label.lastElementChild.id, desk.days.map(day => [day, t(day)]));
  }
}

async function showGraph() {
  for (const name of Object.keys(graphTabs)) byId(name + '-tools').hidden = name !== tab;
  byId('viewer').dataset.tab = tab;
  Object.assign(editor, { grab: () => null, draw: () => {} });
  if (drawnVersion !== desk.version) showData(await ask('graph'), drawnScene === desk.scene);
  [drawnVersion, drawnScene] = [desk.version, desk.scene];
  revising.showPending(desk, data.conflicts.length);
  await graphTabs[tab]();
  draw();
}

function openTab(name) {
  return inTurn(() => {
    tab = name;
    return refresh();
  });
}

async function generate(path = 'generate') {
  commitCell(document.activeElement);
  if (await act(path, Number(byId('effort').value))) openTab('edit');
  else if (desk.faults.length > 0) openTab('plan');
}

function save() {
  commitCell(document.activeElement);
  return desk.has_file ? act('save') : download('plan.xlsx');
}

function shortcut(event) {
  const typing = event.target.dataset.typed || event.target.matches('input:not([data-row], [type=radio], [type=checkbox])');
  const buttons = { KeyS: 'save', Enter: 'generate' };
  if (!typing) { // in a field, these keys undo and redo the typing
    buttons.KeyZ = event.shiftKey ? 'redo' : 'undo';
    buttons.KeyY = 'redo';
  }
  const id = buttons[keyOf(event)];
  if (!id || !event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  byId(id).click();
}

function wireShell() {
  byId('tools').append(...Object.keys(graphTabs).map(name => byId(name + '-tools')));
  for (const own of byId('tabs').children) own.onclick = () => openTab(own.dataset.tab);
  for (const path of ['undo', 'redo', 'reload']) byId(path).onclick = () => act(path);
  byId('generate').onclick = () => generate();
  byId('afresh').onclick = () => generate('generate-afresh');
  byId('save').onclick = save;
  byId('stop').onclick = () => ask('stop', null).catch(showError);
  byId('keep-mine').onclick = () => { download('plan.xlsx'); if (desk.has_table) download('timetable.xlsx'); };
  document.addEventListener('keydown', shortcut);
}

const revising = newRevising({ act, ask, download, generate, t });
const shiftDesk = newDesk({ act, ask, t, reschedule });
const signalPanel = newPanel({ ask, t });
byId('viewer').hidden = true;
for (const wire of [wireShell, wireGrid, wirePlan, wireEdit, wireDispatch, wireCheck]) wire();
inTurn(refresh).then(watch);
