// The Calendar tab: each kind of day in its own colour, and the form for new works.
/* global editor, redraw, t, view */
import { button, byId, element, field, offer, onSubmit } from './dom.js';
import { dragBox, drawBox, stationChoices, valuesOf, weekdays } from './graph.js';
import { act, ask, page, work } from './server.js';

/** @typedef {{date: string, name: string, kind: number, has_conflict: boolean}} Day Kind 0 is a usual day. */
/** @typedef {{name: string, blanks: number, dates: Day[]}} Month */
/** @typedef {{months: Month[], kinds: string[]}} Calendar */

const colours = 8;
let calendar = /** @type {Calendar} */ ({ months: [], kinds: [] });
let box = /** @type {import('./graph.js').Box | null} */ (null);

const colourOf = (/** @type {number} */ kind) => kind ? `kind-${(kind - 1) % colours + 1}` : '';

// While works are being entered, the first click picks their first date, and the second their last.
/** @param {string} date */
function pick(date) {
  if (!box) {
    act('open-date', date);
    return;
  }
  const isLast = field('works-first').value && !field('works-last').value && date >= field('works-first').value;
  field(isLast ? 'works-last' : 'works-first').value = date;
  if (!isLast) {
    field('works-last').value = '';
  }
  drawMonths();
}

/** @param {Day} day */
function dayButton(day) {
  const own = button(String(Number(day.date.slice(-2))), () => pick(day.date));
  const first = field('works-first').value;
  const last = field('works-last').value || first;
  own.value = day.date;
  own.className = colourOf(day.kind);
  own.classList.toggle('has-conflict', day.has_conflict);
  own.classList.toggle('picked', Boolean(box) && day.date >= first && day.date <= last);
  own.ariaCurrent = String(day.date === work.date);
  own.title = [day.name, calendar.kinds[day.kind - 1], day.has_conflict && t('conflict')].filter(Boolean).join('\n');
  own.ariaLabel = own.title;
  return own;
}

/** @param {Month} month */
function monthBlock(month) {
  const blanks = Array.from({ length: month.blanks }, () => element('span'));
  return element('div', element('strong', month.name), ...blanks, ...month.dates.map(dayButton));
}

function drawMonths() {
  byId('months').replaceChildren(...calendar.months.map(monthBlock));
}

/** @param {string} text @param {number} index */
function kindLine(text, index) {
  const swatch = element('i');
  swatch.className = colourOf(index + 1);
  return element('li', swatch, text);
}

/** @param {import('./graph.js').Box | null} dragged */
function showWorks(dragged) {
  box = dragged;
  byId('works').hidden = !box;
  byId('calendar-help').hidden = Boolean(box);
  if (box) {
    const values = valuesOf(box);
    field('works-station').value = values.station;
    field('works-to').value = values.to;
    field('works-from').value = values.from;
    field('works-until').value = values.until;
    view.kept = null;
  }
  redraw();
}

export async function showCalendar() {
  calendar = /** @type {Calendar} */ (await ask('calendar'));
  drawMonths();
  byId('kinds').replaceChildren(...calendar.kinds.map(kindLine));
  byId('no-dates').hidden = calendar.months.length > 0;
  offer('works-station', stationChoices());
  offer('works-to', stationChoices());
  editor.grab = start => dragBox(start, showWorks);
  editor.draw = pen => drawBox(pen, box);
}

async function addWorks() {
  const value = (/** @type {string} */ key) => field('works-' + key).value;
  const works = {
    station: work.stations[Number(value('station'))],
    to_station: work.stations[Number(value('to'))],
    direction: value('direction'),
    from: value('from'),
    until: value('until'),
    speed_kmh: Number(value('speed')),
    first: value('first'),
    last: value('last'),
    days: weekdays.filter(day => field('works-' + day).checked),
  };
  if (!await act('add-works', works)) {
    return;
  }
  showWorks(null);
  await page.generate();
  if (!byId('error').textContent) {
    await act('open-date', works.first);
  }
}

for (const day of weekdays) {
  const tick = Object.assign(document.createElement('input'), { type: 'checkbox', id: 'works-' + day, checked: true });
  byId('works-days').append(element('label', tick, t(day)));
}
onSubmit('works', addWorks);
byId('works-first').onchange = drawMonths;
byId('works-last').onchange = drawMonths;
byId('works-cancel').onclick = () => {
  showWorks(null);
  drawMonths();
};
