// The talk with the server, which holds the work. The page holds only what it was last told.
/* global t */
import { byId } from './dom.js';

/** @typedef {{table: string, row: number, column: number, text: string, is_to_do: boolean}} Fault */
/** @typedef {{name: string, title: string, present: boolean, is_used: boolean}} Table */

/**
 * @typedef {object} Work The workspace, as the server describes it.
 * @property {number} version
 * @property {number} scene It changes when the graph should open afresh.
 * @property {string} name
 * @property {string[]} examples
 * @property {string[]} notes
 * @property {boolean} has_file
 * @property {boolean} has_feed
 * @property {boolean} has_table
 * @property {boolean} unsaved
 * @property {boolean} changed_outside
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {Table[]} tables
 * @property {Fault[]} faults
 * @property {string} next
 * @property {{id: string, title: string, assumptions: string}[]} ready_types
 * @property {boolean} is_dated
 * @property {string} date
 * @property {string} date_name
 * @property {string[]} stations
 * @property {string[] | null} patterns
 * @property {string[] | null} booked
 * @property {string[]} days
 * @property {number} step_s
 * @property {{cut: number, text: string}[] | null} remedies
 * @property {import('./desk.js').Answer[] | null} options
 * @property {string[]} variants
 * @property {string} basis
 * @property {string} moved
 * @property {{file: string, title: string}[]} downloads
 */

export const work = /** @type {Work} */ ({ version: 0 });

/** What the rest of the page does once the work may have changed. The shell fills these in. */
export const page = {
  tab: location.hash.slice(1),
  refresh: async () => {},
  openTab: /** @type {(name: string) => unknown} */ (() => undefined),
  generate: async () => {},
};

let queue = /** @type {Promise<unknown>} */ (Promise.resolve());
let waiting = 0;

export const isWaiting = () => waiting > 0;

/**
 * @param {string} path
 * @param {unknown} [body] With none, the request changes nothing.
 * @param {Record<string, string>} parameters
 */
async function request(path, body, parameters = {}) {
  const query = new URLSearchParams({ lang: document.documentElement.lang, seen: `${work.version}`, ...parameters });
  const content = body instanceof FormData ? body : JSON.stringify(body);
  const options = body === undefined ? {} : { method: 'POST', body: content };
  const response = await fetch(`${path}?${query}`, options).catch(() => {
    throw new Error(t('railtime has stopped. Start it again, and your work will be there.'));
  });
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response;
}

/**
 * @param {string} path
 * @param {unknown} [body]
 * @param {Record<string, string>} [parameters]
 * @returns {Promise<unknown>}
 */
export async function ask(path, body, parameters) {
  const response = await request(path, body, parameters);
  return response.json();
}

export async function readWork() {
  Object.assign(work, await ask('view'));
  work.faults ??= [];
  work.notes ??= [];
  work.days ??= [];
}

/**
 * @param {unknown} error
 * @returns {undefined}
 */
export function showError(error) {
  byId('error').textContent = error instanceof Error ? error.message : '';
}

/**
 * Runs tasks one by one, so that each sees what the last has changed. It gives undefined after an error.
 *
 * @param {() => unknown} task
 */
export function inTurn(task) {
  waiting++;
  document.body.ariaBusy = 'true';
  queue = queue.then(task).catch(showError).finally(() => {
    waiting--;
    document.body.ariaBusy = String(isWaiting());
  });
  return queue;
}

/**
 * Changes the work.
 *
 * @param {string} path
 * @param {unknown} body If it is a function, that is called when its turn comes.
 * @param {Record<string, string>} [parameters]
 */
export function act(path, body = null, parameters) {
  return inTurn(async () => {
    showError(null);
    try {
      return await ask(path, typeof body === 'function' ? body() : body, parameters);
    } finally {
      await page.refresh();
    }
  });
}

/** @param {string} file */
export function download(file, day = '', line = '') {
  return inTurn(async () => {
    showError(null);
    const response = await request('download', { file, day, line });
    const link = document.createElement('a');
    link.href = URL.createObjectURL(await response.blob());
    link.download = file;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
}

/** @param {FileList | null} files */
export function upload(files, date = '') {
  const form = new FormData();
  for (const file of files ?? []) {
    form.append('file', file);
  }
  return act('upload', form, { date });
}
