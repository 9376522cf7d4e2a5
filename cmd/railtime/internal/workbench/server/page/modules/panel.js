// The signaller's panel. The server works the interlocking, and this shows its state on the schematic.
import { button, byId, element } from './dom.js';
import { newDeviceTable } from './devices.js';
import { newLiveMode } from './live.js';

/** @typedef {import('./devices.js').Layout} Layout */
/** @typedef {import('./devices.js').State} State */
/** @typedef {import('./devices.js').Order} Order */

/**
 * @typedef {object} Shell What is needed of the page.
 * @property {(path: string, body?: unknown) => Promise<unknown>} ask
 * @property {(text: string, ...values: (string | number)[]) => string} t
 */

const ticksEachSecond = 5;
const smallestScale = 0.7;
const largestScale = 1.4;

/** @param {string} id */
const field = id => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {'element' | 'signal'} kind
 * @returns {SVGElement[]} In the order of their numbers.
 */
function parts(kind) {
  return Array.from(byId('schematic').querySelectorAll(`[data-${kind}]`), part => /** @type {SVGElement} */ (part));
}

/**
 * @param {Element} part
 * @param {string} selector
 * @param {string} text
 */
function write(part, selector, text) {
  const label = part.querySelector(selector);
  if (label) {
    label.textContent = text;
  }
}

/** @param {State} state */
function paintElements(state) {
  for (const [index, part] of parts('element').entries()) {
    const own = state.elements[index];
    part.dataset.status = own.status;
    part.dataset.lies = own.is_branch ? 'branch' : 'straight';
    part.classList.toggle('failed', own.failed || own.stuck);
    const aIsLeft = part.querySelector('.train')?.getAttribute('data-a') === 'left';
    const arrowed = own.to_a === aIsLeft ? `◀ ${own.train}` : `${own.train} ▶`;
    write(part, '.train', own.train ? arrowed : '');
  }
}

/** @param {State} state */
function paintSignals(state) {
  for (const [index, part] of parts('signal').entries()) {
    const own = state.signals[index];
    const [colour, light] = own.aspect.split('+');
    part.dataset.colour = colour[0];
    part.classList.toggle('failed', own.lamp_failed || own.junction_failed);
    write(part, '.light', light ?? '');
  }
}

/**
 * @param {string} id
 * @param {string[] | null} lines
 */
function list(id, lines) {
  byId(id).replaceChildren(...(lines ?? []).map(line => element('li', line)));
}

/**
 * Wires the panel, and returns what shows it.
 *
 * @param {Shell} shell
 */
export function newPanel({ ask, t }) {
  /** @type {Layout | undefined} */
  let layout;
  /** @type {number | undefined} The signal that was clicked first. */
  let entry;
  let queue = Promise.resolve();
  let unanswered = 0;
  let owedS = 0;
  let isLive = false;
  const devices = newDeviceTable(give, t);
  const liveMode = newLiveMode(give, t);

  /**
   * Orders go one by one, so that no answer overtakes another.
   *
   * @param {Order} order
   */
  function give(order) {
    unanswered++;
    byId('signalling').ariaBusy = 'true';
    queue = queue
      .then(async () => paint(/** @type {State} */ (await ask('panel', order)), order))
      .catch(error => {
        byId('panel-says').textContent = error.message;
      })
      .finally(() => {
        unanswered--;
        byId('signalling').ariaBusy = String(unanswered > 0);
      });
    return queue;
  }

  /**
   * @param {State} state
   * @param {Order} order
   */
  function paint(state, order) {
    byId('no-layout').hidden = Boolean(state.elements);
    byId('signal-box').hidden = !state.elements;
    if (!state.elements) {
      return;
    }
    if (state.layout) {
      lay(state.layout);
    }
    paintElements(state);
    paintSignals(state);
    devices.show(state);
    isLive = Boolean(state.live);
    byId('signal-box').classList.toggle('is-live', isLive);
    if (state.live) {
      liveMode.show(state.live);
    } else {
      byId('panel-reset').hidden = false;
    }
    list('panel-trains', state.trains);
    list('panel-result', state.result);
    byId('panel-clock').textContent = state.is_timed ? state.clock : '';
    byId('panel-faults').textContent = state.faults;
    field('panel-automatic').checked = state.automatic;
    field('panel-end').disabled = !state.is_timed;
    if (order.do !== 'tick') {
      byId('panel-says').textContent = state.refusal;
    }
  }

  /**
   * @param {string} name
   * @param {number} of
   */
  function entryButton(name, of) {
    return button(t('Train from %s', name), () => give({ do: 'bring', of }));
  }

  /** @param {Layout} given */
  function lay(given) {
    layout = given;
    const picture = new DOMParser().parseFromString(given.picture, 'image/svg+xml').documentElement;
    picture.setAttribute('role', 'group');
    // It fills the window where it stays readable, and scrolls where it would not.
    const width = Number(picture.getAttribute('width'));
    picture.style.width = `clamp(${smallestScale * width}px, 100%, ${largestScale * width}px)`;
    byId('schematic').replaceChildren(picture);
    for (const [index, part] of parts('signal').entries()) {
      makeButton(part, () => pressSignal(index));
    }
    for (const [index, part] of parts('element').entries()) {
      part.onclick = () => pressExit(index, true);
      if (given.signals?.some(signal => signal.to_elements?.includes(index))) {
        makeButton(part, () => pressExit(index, true));
      }
    }
    const entries = given.entries ?? [];
    byId('panel-entries').replaceChildren(...entries.map(entryButton));
    field('panel-from').value = given.start;
    byId('panel-drive').hidden = !given.has_locos;
    devices.lay(given);
    liveMode.lay(given);
    choose(undefined);
  }

  /**
   * @param {SVGElement} part
   * @param {() => void} press
   */
  function makeButton(part, press) {
    part.tabIndex = 0;
    part.setAttribute('role', 'button');
    part.onclick = press;
    part.onkeydown = event => {
      if (event.key === 'Enter' || event.key === ' ') {
        event.preventDefault();
        press();
      }
    };
  }

  /**
   * Marks the entry, and the exits that it has routes to.
   *
   * @param {number | undefined} signal
   */
  function choose(signal) {
    entry = signal;
    const chosen = signal === undefined ? undefined : layout?.signals?.[signal];
    for (const [index, part] of parts('signal').entries()) {
      part.classList.toggle('entry', index === signal);
      part.classList.toggle('exit', chosen?.to_signals?.includes(index) ?? false);
    }
    for (const [index, part] of parts('element').entries()) {
      part.classList.toggle('exit', chosen?.to_elements?.includes(index) ?? false);
    }
  }

  /** @param {number} signal */
  function pressSignal(signal) {
    const isExit = entry !== undefined && layout?.signals?.[entry].to_signals?.includes(signal);
    if (isExit) {
      pressExit(signal, false);
    } else {
      choose(signal === entry ? undefined : signal);
    }
  }

  /**
   * @param {number} exit
   * @param {boolean} toElement
   */
  function pressExit(exit, toElement) {
    if (entry === undefined) {
      return;
    }
    give({ do: field('panel-call-on').checked ? 'call-on' : 'route', of: entry, exit, to_element: toElement });
    field('panel-call-on').checked = false;
    choose(undefined);
  }

  function tick() {
    const isInSight = !byId('signalling').hidden && !byId('signal-box').hidden && !document.hidden;
    if (!isInSight || unanswered > 0) {
      return;
    }
    owedS += Number(field('panel-rate').value) / ticksEachSecond;
    const seconds = Math.floor(owedS);
    owedS -= seconds;
    if (seconds > 0 || isLive) {
      give({ do: 'tick', seconds });
    }
  }

  /** @param {'start' | 'drive'} how */
  function startTimetable(how) {
    const from = field('panel-from').value;
    const day = field('panel-day').value || undefined;
    field('panel-call-on').checked = false;
    give({ do: how, from, day });
  }

  byId('panel-start').onclick = () => startTimetable('start');
  byId('panel-drive').onclick = () => startTimetable('drive');
  byId('panel-end').onclick = () => give({ do: 'end' });
  byId('panel-reset').onclick = () => give({ do: 'reset' });
  byId('panel-automatic').onchange = () => give({ do: 'automatic', of: Number(field('panel-automatic').checked) });
  setInterval(tick, 1000 / ticksEachSecond);
  return { show: () => give({ do: 'open' }) };
}
