// The dispatcher's desk: the clock, the options side by side, the orders to give, and the shift's log.
import { byId, element, field, offer, onSubmit, saveFile, typedTime } from './dom.js';

/**
 * @typedef {object} Order
 * @property {number} number
 * @property {string} time
 * @property {string} text
 * @property {string} status
 * @property {string} mark
 * @property {boolean} is_given
 */

/**
 * @typedef {object} Shift
 * @property {string} clock
 * @property {number} clock_s Negative while the clock is not set.
 * @property {string} [day]
 * @property {{name: string, orders: Order[]}[] | null} stations
 * @property {string[] | null} holding
 * @property {string[] | null} log
 * @property {string} log_file
 */

/**
 * @typedef {object} Answer
 * @property {string} name
 * @property {boolean} chosen
 * @property {number} late_on_the_way
 * @property {number} minutes_on_the_way
 * @property {number} late_trains
 * @property {number} late_minutes
 * @property {number} lost_stops
 * @property {number} orders
 */

/** @typedef {{name: string, options: Answer[] | null}} View */

/**
 * @typedef {object} Shell What the desk needs of the page.
 * @property {(path: string, body?: unknown) => Promise<unknown>} act
 * @property {(path: string, body?: unknown) => Promise<unknown>} ask
 * @property {(path: string, body: unknown) => Promise<void>} reschedule
 * @property {(text: string, ...values: (string | number)[]) => string} t
 */

/**
 * @typedef {object} Graph
 * @property {(time: number) => number} xOf
 * @property {{left: number, top: number, bottom: number}} frame
 * @property {(day: string | undefined) => number} dayStart
 */

/**
 * @param {string} text
 * @param {number} columns
 * @param {number} rows
 */
function heading(text, columns, rows) {
  return Object.assign(document.createElement('th'), { textContent: text, colSpan: columns, rowSpan: rows });
}

/** @param {Shell} shell */
export function newDesk({ act, ask, reschedule, t }) {
  /** @type {Shift | undefined} */
  let shift;
  let title = '';
  const day = () => field('desk-day').value || undefined;

  /** @param {Answer[]} answers */
  function showAnswers(answers) {
    const hadFocus = byId('options').contains(document.activeElement);
    const places = element('tr', heading('', 1, 2), heading(t('Late on the way'), 2, 1),
      heading(t('Late at the terminus'), 2, 1), heading(t('Lost stops'), 1, 2), heading(t('Orders to give'), 1, 2));
    const units = element('tr', ...[t('trains'), t('min'), t('trains'), t('min')].map(unit => heading(unit, 1, 1)));
    const rows = answers.map((answer, i) => {
      const radio = Object.assign(document.createElement('input'), { type: 'radio', name: 'option' });
      radio.checked = answer.chosen;
      radio.onchange = () => act('choose', i);
      const figures = [answer.late_on_the_way, answer.minutes_on_the_way, answer.late_trains, answer.late_minutes,
        answer.lost_stops, answer.orders];
      const name = element('td', element('label', radio, ` ${answer.name}`));
      return element('tr', name, ...figures.map(figure => element('td', String(figure))));
    });
    byId('options').replaceChildren(places, units, ...rows);
    if (hadFocus) {
      /** @type {HTMLElement | null} */ (byId('options').querySelector(':checked'))?.focus();
    }
  }

  /**
   * @param {Order} order
   * @param {boolean} mayTick
   */
  function orderRow(order, mayTick) {
    const tick = Object.assign(document.createElement('input'), { type: 'checkbox', name: `order-${order.number}` });
    tick.checked = order.is_given;
    tick.disabled = !mayTick;
    tick.onchange = () => act('tick-off', { order: order.number, is_given: tick.checked });
    const words = element('span', element('b', order.time), ' ', element('mark', order.mark), ' ', order.text);
    const row = element('label', tick, words);
    row.dataset.status = order.status;
    return row;
  }

  /** @param {boolean} mayTick */
  function orderLists(mayTick) {
    return (shift?.stations ?? []).map(station => {
      return element('div', element('h3', station.name), ...station.orders.map(order => orderRow(order, mayTick)));
    });
  }

  /** @param {boolean} isProposed */
  function showOrders(isProposed) {
    const orders = (shift?.stations ?? []).flatMap(station => station.orders);
    const focused = document.activeElement?.getAttribute('name');
    const toGive = orders.filter(order => !order.is_given).length;
    byId('desk-orders').hidden = orders.length === 0;
    byId('desk-orders-title').textContent = `${t('Orders to give')}: ${toGive}`;
    byId('desk-order-list').replaceChildren(...orderLists(!isProposed));
    field('print-orders').disabled = isProposed;
    if (focused?.startsWith('order-')) {
      document.getElementsByName(focused)[0]?.focus();
    }
  }

  function printOrders() {
    const sheetTitle = element('h2', `${t('Orders')} · ${title} · ${shift?.clock}`);
    byId('order-sheet').replaceChildren(sheetTitle, ...orderLists(true));
    document.body.classList.add('printing-orders');
    window.addEventListener('afterprint', () => document.body.classList.remove('printing-orders'), { once: true });
    window.print();
  }

  /** @param {string} time */
  const setClock = time => act('clock', { time, day: day() });

  /** @param {File | undefined} file */
  function readUpdates(file) {
    if (file) {
      const form = new FormData();
      form.append('file', file);
      reschedule('dispatch-file', form);
    }
    field('updates-file').value = '';
  }

  function wireClock() {
    const stepS = 300;
    onSubmit('clock-form', () => field('desk-clock').blur());
    byId('desk-clock').onchange = () => setClock(field('desk-clock').value);
    byId('desk-day').onchange = () => setClock(field('desk-clock').value);
    byId('clock-later').onclick = () => setClock(typedTime(Math.max(shift?.clock_s ?? 0, 0) + stepS));
    byId('clock-now').onclick = () => {
      const now = new Date();
      setClock(typedTime(3600 * now.getHours() + 60 * now.getMinutes()));
    };
  }

  function wireForms() {
    byId('delay-kind').onchange = () => {
      const kind = field('delay-kind').value;
      for (const [id, isNeeded] of Object.entries({
        'delay-station': kind !== 'cancel',
        'delay-minutes': kind === 'delay',
        'delay-actual': kind === 'actual',
      })) {
        field(id).closest('label')?.toggleAttribute('hidden', !isNeeded);
        field(id).required = isNeeded;
      }
    };
    onSubmit('track-closure', () => {
      const closure = {
        kind: 'track',
        station: field('track-station').value,
        track: Number(field('track-number').value),
        from: field('track-from').value,
        until: field('track-until').value,
      };
      reschedule('dispatch', { disruptions: [closure], day: day() });
    });
    onSubmit('ending-form', () => {
      reschedule('dispatch', { ends: { of: Number(field('ending-of').value), at: field('ending-at').value } });
    });
    byId('updates-file').onchange = () => readUpdates(field('updates-file').files?.[0]);
    const takesFiles = () => !byId('viewer').hidden && !byId('dispatch-tools').hidden && !byId('trouble').hidden;
    document.addEventListener('dragover', event => takesFiles() && event.preventDefault());
    document.addEventListener('drop', event => {
      if (takesFiles()) {
        event.preventDefault();
        readUpdates(event.dataTransfer?.files[0]);
      }
    });
  }

  wireClock();
  wireForms();
  byId('print-orders').onclick = printOrders;
  byId('save-log').onclick = () => saveFile('shift-log.csv', shift?.log_file ?? '');
  return {
    /**
     * @param {View} view
     * @param {{id: string, name: string}[]} stations
     */
    async show(view, stations) {
      shift = /** @type {Shift} */ (await ask('shift'));
      title = view.name;
      showAnswers(view.options ?? []);
      showOrders(Boolean(view.options));
      field('desk-clock').value = shift.clock;
      field('desk-day').value = shift.day ?? field('desk-day').value;
      byId('clock-form').inert = Boolean(view.options);
      offer('track-station', stations.map(station => [station.id, station.name]));
      offer('ending-of', (shift.holding ?? []).map((text, i) => [String(i), text]));
      byId('ending').hidden = !shift.holding;
      byId('desk-log').hidden = !shift.log;
      byId('desk-log-list').replaceChildren(...(shift.log ?? []).toReversed().map(line => element('li', line)));
    },

    /**
     * Turns the delay that the train's form describes into what the form says has happened.
     *
     * @param {import('./trouble.js').Delay} delay
     */
    troubleOf(delay) {
      const call = { ...delay, delay_s: undefined };
      switch (field('delay-kind').value) {
        case 'actual':
          return { ...call, kind: 'actual', from: field('delay-actual').value };
        case 'end':
          return { ...call, kind: 'cancel' };
        case 'cancel':
          return { ...call, kind: 'cancel', station: undefined, visit: undefined };
        default:
          return delay;
      }
    },

    /**
     * Shades what has happened, up to the line of the clock.
     *
     * @param {CanvasRenderingContext2D} pen
     * @param {Graph} graph
     */
    drawClock(pen, { xOf, frame, dayStart }) {
      if (!shift || shift.clock_s < 0) {
        return;
      }
      const x = xOf(dayStart(shift.day) + shift.clock_s);
      pen.fillStyle = '#47546722';
      pen.fillRect(frame.left, frame.top, x - frame.left, frame.bottom - frame.top);
      pen.fillStyle = '#005a8e';
      pen.fillRect(x - 1, frame.top - 6, 2, frame.bottom - frame.top + 12);
      pen.textAlign = 'center';
      pen.fillText(shift.clock, x, frame.top - 13);
    },
  };
}
