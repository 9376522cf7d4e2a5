// The panel's live mode: a row for each loco of a model railway, and the orders of the last replanning.
import { button, byId, element, saveFile } from './dom.js';

/** @typedef {import('./devices.js').Layout} Layout */
/** @typedef {import('./devices.js').Order} Order */

/**
 * @typedef {object} LiveCall
 * @property {string} place
 * @property {string} planned
 * @property {string} seen
 * @property {boolean} is_past
 * @property {boolean} is_late
 */

/**
 * @typedef {object} LiveVehicle
 * @property {string} name
 * @property {string} train
 * @property {string} state
 * @property {LiveCall[] | null} calls
 * @property {boolean} is_by_hand
 * @property {boolean} is_routed_by_hand
 * @property {number} percent
 * @property {number[] | null} may_be_on
 */

/**
 * @typedef {object} Live
 * @property {string} state
 * @property {boolean} is_over
 * @property {boolean} is_emulated
 * @property {LiveVehicle[]} vehicles
 * @property {string[] | null} orders
 * @property {string[] | null} notes
 * @property {string} actuals
 */

/**
 * @param {string} type
 * @param {string} name
 */
function input(type, name) {
  const made = document.createElement('input');
  made.type = type;
  made.name = name;
  return made;
}

/** @param {LiveCall} call */
function callBox(call) {
  const box = element('div', element('strong', call.place), element('span', call.planned), element('span', call.seen));
  box.classList.toggle('past', call.is_past);
  box.classList.toggle('late', call.is_late);
  return box;
}

/**
 * @param {(order: Order) => unknown} give
 * @param {(text: string, ...values: (string | number)[]) => string} t
 */
export function newLiveMode(give, t) {
  /** @type {((vehicle: LiveVehicle, live: Live) => void)[]} */
  let rows = [];
  /** @type {Layout | undefined} */
  let layout;

  /**
   * Lets the user say where a missing train is.
   *
   * @param {number} of
   */
  function newFinder(of) {
    const choice = document.createElement('select');
    choice.onchange = () => give({ do: 'find', of, exit: Number(choice.value) });

    /** @param {number[] | null} elements */
    function show(elements) {
      if (elements && choice.hidden) {
        const places = elements.map(at => new Option(layout?.elements[at].name, String(at)));
        choice.replaceChildren(new Option(t('Its middle is on…'), '-1'), ...places);
      }
      choice.hidden = !elements;
    }

    choice.hidden = true;
    return { choice, show };
  }

  /**
   * The controls are made once and then updated, so that the clock takes none from under the pointer.
   *
   * @param {number} of
   */
  function addRow(of) {
    const heading = element('th');
    const calls = element('td');
    const byHand = input('checkbox', 'by-hand');
    const throttle = input('range', 'throttle');
    const routes = input('checkbox', 'routes');
    const stall = button(t('Stall for 20 minutes'), () => give({ do: 'stall', of }));
    const finder = newFinder(of);
    const sendThrottle = () => give({ do: 'throttle', of, percent: Number(throttle.value) });
    byHand.onchange = () => (byHand.checked ? sendThrottle() : give({ do: 'hand-back', of }));
    throttle.oninput = sendThrottle;
    throttle.ariaLabel = t('Speed');
    routes.onchange = () => give({ do: 'routes-by-hand', of, on: routes.checked });
    const controls = element('fieldset',
      element('label', byHand, ' ', t('Drive by hand')), throttle,
      element('label', routes, ' ', t('Set its routes by hand')), stall, finder.choice);
    calls.className = 'calls';
    byId('live-trains').append(element('tr', heading, calls, element('td', controls)));

    return (/** @type {LiveVehicle} */ vehicle, /** @type {Live} */ live) => {
      const train = vehicle.train ? t('Train %s', vehicle.train) : '';
      const names = element('strong', train);
      heading.replaceChildren(names, element('span', t('Vehicle %s', vehicle.name)), element('span', vehicle.state));
      calls.replaceChildren(...(vehicle.calls ?? []).map(callBox));
      byHand.checked = vehicle.is_by_hand;
      routes.checked = vehicle.is_routed_by_hand;
      throttle.disabled = !vehicle.is_by_hand;
      if (document.activeElement !== throttle) {
        throttle.value = String(vehicle.percent);
      }
      stall.hidden = !live.is_emulated;
      controls.toggleAttribute('disabled', live.is_over);
      finder.show(vehicle.may_be_on);
    };
  }

  /**
   * @param {string} id
   * @param {string[] | null} lines
   */
  function list(id, lines) {
    byId(id).replaceChildren(...(lines ?? [t('None')]).map(line => element('li', line)));
  }

  byId('live-stop').onclick = () => give({ do: 'stop' });
  return {
    /** @param {Layout} given */
    lay(given) {
      layout = given;
      rows = [];
      byId('live-trains').replaceChildren();
    },

    /** @param {Live} live */
    show(live) {
      for (const [of, vehicle] of live.vehicles.entries()) {
        rows[of] ??= addRow(of);
        rows[of](vehicle, live);
      }
      byId('live-state').textContent = live.state;
      byId('live-stop').hidden = live.is_over;
      byId('live-save').hidden = !live.is_over;
      byId('panel-reset').hidden = !live.is_over;
      byId('live-save').onclick = () => saveFile('actual-times.csv', live.actuals);
      list('live-orders', live.orders);
      list('live-notes', live.notes);
    },
  };
}
