// The tabs, and the controls that they share.
/* global data, draw, editor, showData, t */
import { showCalendar } from './calendar.js';
import { showCheck } from './check.js';
import { showDispatch } from './dispatch.js';
import { byId, field, offer } from './dom.js';
import { showEdit } from './edit.js';
import { drawn } from './graph.js';
import { commitTyping } from './grid.js';
import { showInferred } from './inferred.js';
import { keyOf } from './keys.js';
import { newPanel } from './panel.js';
import { showPlan } from './plan.js';
import { newRevising } from './revising.js';
import { act, ask, download, inTurn, page, readWork, showError, work } from './server.js';
import { showStart } from './start.js';
import { watch } from './watch.js';

const revising = newRevising({ act, ask, download, generate, t });
const signalPanel = newPanel({ ask, t });

/**
 * These tabs share the train graph, and each has its own tools beside it.
 *
 * @type {Record<string, () => unknown>}
 */
const graphTabs = {
  edit: showEdit,
  calendar: showCalendar,
  compare: () => revising.showCompare(work),
  dispatch: showDispatch,
  check: showCheck,
};

/** @type {Record<string, () => unknown>} */
const screens = {
  start: showStart,
  inferred: () => showInferred(ask),
  plan: showPlan,
  signalling: signalPanel.show,
  empty: () => {},
  viewer: showGraph,
};

/** @param {string} tab */
function isOnOffer(tab) {
  switch (tab) {
    case 'start':
      return !work.has_file;
    case 'inferred':
      return work.has_feed;
    default:
      return tab in graphTabs || tab === 'plan' || tab === 'signalling';
  }
}

function settledTab() {
  if (!work.name) {
    return 'start';
  }
  if (work.options) {
    return 'dispatch';
  }
  return isOnOffer(page.tab) ? page.tab : 'plan';
}

async function refresh() {
  await readWork();
  page.tab = settledTab();
  history.replaceState(null, '', '#' + page.tab);
  showTabs();
  showControls();
  const graphScreen = work.has_table ? 'viewer' : 'empty';
  const screen = page.tab in graphTabs ? graphScreen : page.tab;
  for (const id of Object.keys(screens)) {
    byId(id).hidden = id !== screen;
  }
  await screens[screen]();
}

function showTabs() {
  for (const button of byId('tabs').querySelectorAll('button')) {
    const name = button.dataset.tab ?? '';
    button.ariaCurrent = String(name === page.tab);
    button.hidden = !isOnOffer(name);
    button.disabled = name !== page.tab && Boolean(!work.name || work.options);
  }
}

function showControls() {
  const isUnsaved = work.unsaved && work.has_file;
  byId('name').textContent = isUnsaved ? `${work.name} · ${t('not saved')}` : work.name;
  document.title = work.name ? `${work.name} · railtime` : 'railtime';
  byId('notes').textContent = work.notes.join(' · ');
  byId('outside').hidden = !work.changed_outside;
  byId('open-date').hidden = !work.date;
  byId('date-name').textContent = work.date_name;
  byId('save').textContent = work.has_file ? t('Save') : t('Download the plan');
  /** @type {HTMLAnchorElement} */ (byId('language')).hash = page.tab;
  field('generate').disabled = !work.name || Boolean(work.options);
  field('afresh').disabled = !work.has_table || Boolean(work.options);
  field('undo').disabled = !work.can_undo;
  field('redo').disabled = !work.can_redo;
  field('save').disabled = !work.name;
  for (const label of document.querySelectorAll('label.weekly')) {
    label.toggleAttribute('hidden', work.days.length < 2);
    offer(label.lastElementChild?.id ?? '', work.days.map(day => [day, t(day)]));
  }
}

async function showGraph() {
  for (const name of Object.keys(graphTabs)) {
    byId(name + '-tools').hidden = name !== page.tab;
  }
  byId('viewer').dataset.tab = page.tab;
  editor.grab = () => null;
  editor.draw = () => {};
  if (drawn.version !== work.version) {
    showData(/** @type {GraphData} */ (await ask('graph')), drawn.scene === work.scene);
  }
  drawn.version = work.version;
  drawn.scene = work.scene;
  revising.showPending(work, data.conflicts.length);
  await graphTabs[page.tab]();
  draw();
}

/** @param {string} name */
function openTab(name) {
  return inTurn(() => {
    page.tab = name;
    return refresh();
  });
}

async function generate(path = 'generate') {
  commitTyping();
  if (await act(path, Number(field('effort').value))) {
    await openTab(page.tab === 'calendar' ? 'calendar' : 'edit');
  } else if (work.faults.length > 0) {
    await openTab('plan');
  }
}

function save() {
  commitTyping();
  return work.has_file ? act('save') : download('plan.xlsx');
}

function downloadMyVersion() {
  download('plan.xlsx');
  if (work.has_table) {
    download('timetable.xlsx');
  }
}

/** @param {KeyboardEvent} event */
function pressShortcut(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const isInTextField = target.matches('textarea, input:not([data-row], [type=radio], [type=checkbox])');
  const isTyping = target.dataset.typed || isInTextField;
  /** @type {Record<string, string>} */
  const buttons = { KeyS: 'save', Enter: 'generate' };
  if (!isTyping) { // in a field, these keys undo and redo the typing
    buttons.KeyZ = event.shiftKey ? 'redo' : 'undo';
    buttons.KeyY = 'redo';
  }
  const id = buttons[keyOf(event)];
  if (id && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    byId(id).click();
  }
}

Object.assign(page, { refresh, openTab, generate });
byId('viewer').hidden = true;
byId('tools').append(...Object.keys(graphTabs).map(name => byId(name + '-tools')));
for (const button of byId('tabs').querySelectorAll('button')) {
  button.onclick = () => openTab(button.dataset.tab ?? '');
}
for (const path of ['undo', 'redo', 'reload']) {
  byId(path).onclick = () => act(path);
}
byId('generate').onclick = () => generate();
byId('first-timetable').onclick = () => generate();
byId('afresh').onclick = () => generate('generate-afresh');
byId('save').onclick = save;
byId('stop').onclick = () => ask('stop', null).catch(showError);
byId('keep-mine').onclick = downloadMyVersion;
byId('close-date').onclick = () => act('open-date', '');
document.addEventListener('keydown', pressShortcut);
inTurn(refresh).then(watch);
