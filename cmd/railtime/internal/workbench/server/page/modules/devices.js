// The panel's table of every device, with the buttons that work and fail each.
import { button, byId, element } from './dom.js';

/**
 * @typedef {object} Device
 * @property {string} name
 * @property {boolean} [is_points]
 * @property {boolean} [is_platform]
 * @property {boolean} [has_junction]
 * @property {number[]} [to_signals]
 * @property {number[]} [to_elements]
 */

/**
 * @typedef {object} Layout
 * @property {string} picture
 * @property {Device[]} elements
 * @property {Device[] | null} signals
 * @property {string[] | null} tokens
 * @property {string[] | null} entries
 * @property {string} start
 * @property {boolean} has_locos
 */

/**
 * @typedef {object} ElementState
 * @property {string} status
 * @property {boolean} is_branch
 * @property {boolean} failed
 * @property {boolean} stuck
 * @property {string} train
 * @property {boolean} to_a
 */

/**
 * @typedef {object} State
 * @property {Layout} [layout]
 * @property {ElementState[]} elements
 * @property {{aspect: string, route: string, lamp_failed: boolean, junction_failed: boolean}[]} signals
 * @property {string[]} tokens
 * @property {string[] | null} trains
 * @property {string[] | null} result
 * @property {string} clock
 * @property {boolean} is_timed
 * @property {boolean} automatic
 * @property {string} faults
 * @property {string} refusal
 * @property {import('./live.js').Live} [live]
 */

/**
 * @typedef {object} Order
 * @property {string} do
 * @property {number} [of]
 * @property {number} [exit]
 * @property {boolean} [to_element]
 * @property {number} [seconds]
 * @property {string} [from]
 * @property {string} [day]
 * @property {number} [percent]
 * @property {boolean} [on]
 */

/**
 * The rows are made once and then updated, so that the clock takes no button from under a click.
 *
 * @param {(order: Order) => unknown} give
 * @param {(text: string) => string} t
 */
export function newDeviceTable(give, t) {
  /** @type {((state: State) => void)[]} */
  let updates = [];

  /**
   * @param {string} text
   * @param {string} order
   * @param {number} of
   * @param {(state: State) => boolean} [isOn] For a failure, which a second click mends.
   */
  function control(text, order, of, isOn) {
    const made = button(text, () => give({ do: order, of }));
    made.dataset.do = order;
    if (isOn) {
      updates.push(state => made.setAttribute('aria-pressed', String(isOn(state))));
    }
    return made;
  }

  /**
   * @param {string} name
   * @param {(state: State) => string} describe
   * @param {HTMLElement[]} controls
   */
  function row(name, describe, controls) {
    const cell = element('td');
    updates.push(state => {
      cell.textContent = describe(state);
    });
    const made = element('tr', element('th', name), cell, element('td', ...controls));
    made.dataset.device = name;
    return made;
  }

  /**
   * @param {Device} device
   * @param {number} of
   */
  function circuitRow(device, of) {
    /** @type {Record<string, string>} */
    const words = { clear: t('clear'), reserved: t('reserved'), occupied: t('occupied') };
    const controls = [control(t('Fail'), 'fail-circuit', of, state => state.elements[of].failed)];
    if (device.is_platform) {
      controls.push(control(t('Put a train here'), 'put', of));
    }
    return row(device.name, state => words[state.elements[of].status], controls);
  }

  /**
   * @param {Device} device
   * @param {number} of
   */
  function pointsRow(device, of) {
    return row(device.name, state => (state.elements[of].is_branch ? t('branch') : t('straight')), [
      control(t('Fail'), 'fail-points', of, state => state.elements[of].stuck),
      control(t('Move'), 'throw', of),
    ]);
  }

  /**
   * @param {Device} device
   * @param {number} of
   */
  function signalRow(device, of) {
    const controls = [control(t('Fail'), 'fail-lamp', of, state => state.signals[of].lamp_failed)];
    if (device.has_junction) {
      controls.push(control(t('Fail the J light'), 'fail-junction', of, state => state.signals[of].junction_failed));
    }
    return row(device.name, state => `${state.signals[of].aspect} ${state.signals[of].route}`, controls);
  }

  /**
   * @param {string} name
   * @param {number} of
   */
  function tokenRow(name, of) {
    const controls = [control(t('Ask'), 'ask-token', of), control(t('Return'), 'return-token', of)];
    return row(name, state => state.tokens[of], controls);
  }

  /**
   * @param {string} title
   * @param {HTMLElement[]} rows
   */
  function table(title, rows) {
    const made = element('table', element('caption', title), ...rows);
    made.hidden = rows.length === 0;
    return made;
  }

  return {
    /** @param {Layout} layout */
    lay(layout) {
      updates = [];
      const points = layout.elements.flatMap((device, of) => (device.is_points ? [pointsRow(device, of)] : []));
      byId('panel-devices').replaceChildren(
        element('div', table(t('Tokens'), (layout.tokens ?? []).map(tokenRow)), table(t('Points'), points)),
        table(t('Signals'), (layout.signals ?? []).map(signalRow)),
        table(t('Track circuits'), layout.elements.map(circuitRow)),
      );
    },

    /** @param {State} state */
    show(state) {
      for (const update of updates) {
        update(state);
      }
    },
  };
}
