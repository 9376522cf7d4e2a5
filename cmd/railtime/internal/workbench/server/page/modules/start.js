// The first screen: a new plan, an example, or the user's own files.
/* global t */
import { button, byId, element, field, offer, onSubmit } from './dom.js';
import { act, page, upload, work } from './server.js';

/** @returns {Record<string, string>} */
function aboutExamples() {
  return {
    southern: t('8 stations of the southern line, mostly single track'),
    eastern: t('The eastern network, with booked trains and freight'),
    highspeed: t('A high-speed line with 7 stopping patterns'),
    metro: t('40 stations, asking for more than fits'),
    junction: t('A main line and a branch'),
    airport: t('An airport line with 8 vehicles'),
    clockface: t('Half-hourly services that connect'),
    hills: t('Gradients, traction curves and signals'),
    crossing: t('A crossing station, to signal by hand'),
    teaching: t('A teaching railway with its own track layout'),
  };
}

/** @param {string} name */
function exampleButton(name) {
  const own = button('', async () => {
    if (await act('example', name)) {
      await page.openTab('plan');
    }
  });
  own.value = name;
  own.append(element('strong', aboutExamples()[name] ?? ''), element('code', name));
  return own;
}

function showAssumptions() {
  const chosen = work.ready_types.find(type => type.id === field('blank-train').value);
  byId('blank-assumptions').textContent = chosen?.assumptions ?? '';
}

export function showStart() {
  byId('examples').replaceChildren(...work.examples.map(exampleButton));
  offer('blank-train', work.ready_types.map(type => [type.id, type.title]));
  showAssumptions();
}

async function startBlank() {
  const line = {
    name: field('blank-name').value,
    stations: field('blank-stations').value,
    is_single: field('blank-single').checked,
    train_type: field('blank-train').value,
  };
  if (await act('blank', line)) {
    await page.openTab('plan');
  }
}

async function openFiles() {
  const dates = [field('date').value, field('date-until').value].filter(Boolean).join('..');
  if (!await upload(field('files').files, dates)) {
    return;
  }
  const firstTab = work.has_table ? 'edit' : 'plan';
  await page.openTab(work.has_feed ? 'inferred' : firstTab);
}

function nameChosenFiles() {
  byId('file-names').textContent = Array.from(field('files').files ?? [], file => file.name).join(', ');
}

onSubmit('blank', startBlank);
onSubmit('upload', openFiles);
byId('blank-train').onchange = showAssumptions;
byId('files').onchange = nameChosenFiles;
