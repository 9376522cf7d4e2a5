// The map of what an import inferred from a feed.
import { byId, element } from './dom.js';

/** @typedef {{map: string, assumptions: string[], dropped: string[]}} Inferred */

/** @param {(path: string) => Promise<unknown>} ask */
export async function showInferred(ask) {
  const inferred = /** @type {Inferred} */ (await ask('inferred'));
  const drawn = new DOMParser().parseFromString(inferred.map, 'image/svg+xml');
  byId('inferred-map').replaceChildren(drawn.documentElement);
  byId('inferred-assumptions').replaceChildren(...inferred.assumptions.map(text => element('li', text)));
  byId('inferred-dropped').replaceChildren(...inferred.dropped.map(text => element('li', text)));
}
