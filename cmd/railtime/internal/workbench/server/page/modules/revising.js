// The changes that wait to be accepted, the variants, and what would help.
import { button, byId, element } from './dom.js';

/**
 * @typedef {object} Shell What is needed of the page.
 * @property {(path: string, body?: unknown) => Promise<unknown>} act Gives undefined after an error.
 * @property {(path: string) => Promise<unknown>} ask
 * @property {(file: string) => Promise<unknown>} download
 * @property {() => Promise<void>} generate
 * @property {(text: string, ...values: (string | number)[]) => string} t
 */

/**
 * @typedef {object} View The part of the workspace that matters here.
 * @property {number} version
 * @property {string[]} variants
 * @property {string} basis What the timetable is shown against, if anything.
 * @property {string} moved The train that has just been moved by hand, if any.
 */

/** @typedef {{label: string, old: string, new: string}} Figure */
/** @typedef {{change: object, text: string}} Help */

/**
 * Wires the controls, and returns what shows them.
 *
 * @param {Shell} shell
 */
export function newRevising(shell) {
  const { act, t } = shell;
  let helpsVersion = -1;
  let shownVersion = -1;

  /** @param {string} name */
  function variantRow(name) {
    return element(
      'div',
      element('strong', name),
      button(t('Compare'), () => act('compare-with', name)),
      button(t('Open'), () => act('open-variant', name)),
      button(t('Delete'), () => act('drop-variant', name)),
    );
  }

  /** @param {Figure} figure */
  function figureRow(figure) {
    const row = element('tr', element('td', figure.label), element('td', figure.old), element('td', figure.new));
    row.classList.toggle('differs', figure.old !== figure.new);
    return row;
  }

  /** @param {Help} help */
  async function tryHelp(help) {
    if (await act('apply-help', help.change)) {
      await shell.generate();
    }
  }

  async function findHelp() {
    const helps = /** @type {Help[] | undefined} */ (await act('find-help', {}));
    if (!helps) {
      return;
    }
    helpsVersion = shownVersion;
    byId('helps').replaceChildren(...helps.map(help => button(help.text, () => tryHelp(help))));
    if (helps.length === 0) {
      byId('helps').append(element('p', t('No change helps by more than chance does.')));
    }
  }

  /** @param {Event} event */
  async function keepVariant(event) {
    event.preventDefault();
    const name = /** @type {HTMLInputElement} */ (byId('variant-name'));
    if (await act('keep-variant', name.value)) {
      name.value = '';
    }
  }

  byId('keep-variant').addEventListener('submit', keepVariant);
  byId('make-room').onclick = () => act('make-room');
  byId('accept-changes').onclick = () => act('accept-changes');
  byId('end-comparison').onclick = () => act('accept-changes');
  byId('find-help').onclick = findHelp;
  for (const notice of document.querySelectorAll('button.notice')) {
    notice.addEventListener('click', () => shell.download('notice.xlsx'));
  }

  return {
    /**
     * @param {View} view
     * @param {number} conflicts
     */
    showPending(view, conflicts) {
      byId('pending').hidden = !view.basis;
      byId('make-room').hidden = !view.moved || conflicts === 0;
      byId('make-room').textContent = t('Pin %s here, and move the fewest other trains', view.moved);
    },

    /** @param {View} view */
    async showCompare(view) {
      shownVersion = view.version;
      if (helpsVersion !== view.version) {
        byId('helps').replaceChildren();
      }
      byId('variants').replaceChildren(...view.variants.map(variantRow));
      byId('variant-help').hidden = Boolean(view.basis);
      byId('comparison').hidden = !view.basis;
      if (view.basis) {
        const figures = /** @type {Figure[]} */ (await shell.ask('figures'));
        const head = element('tr', element('th'), element('th', view.basis), element('th', t('Now')));
        byId('figures').replaceChildren(element('table', head, ...figures.map(figureRow)));
      }
    },
  };
}
