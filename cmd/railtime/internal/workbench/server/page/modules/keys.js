/**
 * Names a key as it is marked. A key with no Latin letter, as on a Thai layout, goes by its place.
 *
 * @param {KeyboardEvent} event
 * @returns {string}
 */
export function keyOf(event) {
  if (/^[a-z]$/i.test(event.key)) {
    return 'Key' + event.key.toUpperCase();
  }
  if (['Enter', 'Delete', 'ArrowLeft', 'ArrowRight'].includes(event.key)) {
    return event.key;
  }
  return event.code;
}
