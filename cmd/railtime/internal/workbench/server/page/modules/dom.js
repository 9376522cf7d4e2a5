/**
 * Finds an element that the page is known to have.
 *
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`the page has no ${id}`);
  }
  return found;
}

/**
 * Makes an element. Text stays text, whatever it holds.
 *
 * @param {string} tag
 * @param {...(Node | string)} children
 * @returns {HTMLElement}
 */
export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {() => unknown} press
 * @returns {HTMLButtonElement}
 */
export function button(text, press) {
  const made = document.createElement('button');
  made.type = 'button';
  made.textContent = text;
  made.onclick = press;
  return made;
}

/**
 * Hands the user a CSV file.
 *
 * @param {string} name
 * @param {string} text
 */
export function saveFile(name, text) {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'text/csv' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * Finds an input, a select or a button. They share the properties that the page uses.
 *
 * @param {string} id
 */
export function field(id) {
  return /** @type {HTMLInputElement} */ (byId(id));
}

/**
 * Fills a select, and keeps its choice if that is still there.
 *
 * @param {string} id
 * @param {(string | number)[][]} choices Each value, with its text.
 * @param {string | number} chosen
 */
export function offer(id, choices, chosen = field(id).value) {
  const options = choices.map(([value, text]) => new Option(`${text}`, `${value}`, false, `${value}` === `${chosen}`));
  byId(id).replaceChildren(...options);
}

/**
 * @param {string} id
 * @param {() => unknown} submit
 */
export function onSubmit(id, submit) {
  byId(id).addEventListener('submit', event => {
    event.preventDefault();
    submit();
  });
}

/**
 * Writes a time as a planner would type it. Hours run on past 24.
 *
 * @param {number} seconds
 */
export function typedTime(seconds) {
  const two = (/** @type {number} */ count) => String(Math.floor(count)).padStart(2, '0');
  return `${two(seconds / 3600)}:${two((seconds / 60) % 60)}`;
}
