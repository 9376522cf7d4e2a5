// Shows how a search stands, and follows changes from another window or program.
/* global t */
import { byId } from './dom.js';
import { ask, inTurn, isWaiting, page, showError, work } from './server.js';

/**
 * @typedef {object} Status
 * @property {number} version
 * @property {boolean} busy
 * @property {number} seconds
 * @property {number} done
 * @property {number} total
 * @property {number} best
 * @property {number} bound
 */

/** @param {Status} status */
function progressOf(status) {
  const parts = [t('%d s', status.seconds)];
  if (status.total) {
    parts.push(t('%d of %d searches done', status.done, status.total));
  }
  if (status.bound) {
    parts.push(t('weight %d, of at most %d', status.best, status.bound));
  }
  return parts.join(' · ');
}

export async function watch() {
  const status = /** @type {Status | undefined} */ (await ask('status').catch(showError));
  byId('busy').hidden = !status?.busy;
  if (!status) {
    setTimeout(watch, 3000);
    return;
  }
  const hasChanged = status.version !== work.version;
  if (status.busy) {
    byId('progress').textContent = progressOf(status);
    // A dispatcher sees each answer as it is found, while the request that asked for them is still open.
    if (hasChanged && page.tab === 'dispatch') {
      await page.refresh().catch(showError);
    }
  } else if (hasChanged && !isWaiting()) {
    inTurn(page.refresh);
  }
  setTimeout(watch, isWaiting() ? 100 : 400);
}
