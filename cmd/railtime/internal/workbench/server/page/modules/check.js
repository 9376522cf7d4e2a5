// The checks, whose findings are listed beside the graph, and the downloads.
/* global data, listAll, shown */
import { button, byId, element, field } from './dom.js';
import { dayStart } from './graph.js';
import { act, download, work } from './server.js';

/** @typedef {{text: string, good: boolean, findings: Mark[] | null}} Verdict */

/** @param {{file: string, title: string}} offered */
function downloadButton({ file, title }) {
  const own = button(title, () => download(file, field('check-day').value, data.axes[shown.axis].id));
  own.value = file;
  own.append(element('small', file.slice(file.lastIndexOf('.'))));
  return own;
}

export function showCheck() {
  byId('downloads').replaceChildren(...work.downloads.map(downloadButton));
}

/** @param {string} name */
async function check(name) {
  const day = field('check-day').value;
  const verdict = /** @type {Verdict | undefined} */ (await act('check', { check: name, day }));
  if (!verdict) {
    return;
  }
  // A finding that has no time is of the whole day.
  const onGraph = (/** @type {Mark} */ mark) =>
    mark.until === 0 ? mark : { ...mark, from: mark.from + dayStart(day), until: mark.until + dayStart(day) };
  const findings = (verdict.findings ?? []).map(onGraph);
  Object.assign(data, { verdict: verdict.text, workable: verdict.good, findings });
  byId('exports').toggleAttribute('open', findings.length === 0);
  listAll();
}

for (const own of byId('checks').querySelectorAll('button')) {
  own.onclick = () => check(own.value);
}
