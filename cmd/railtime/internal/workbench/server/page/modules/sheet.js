// The table that is open, and the cells that are selected in it.

/** @typedef {{name: string, help: string, choices: string[] | null, ticks: (boolean | null)[] | null}} Guide */

/**
 * @typedef {object} Grid
 * @property {string} help
 * @property {number} header The row that has the columns' names.
 * @property {string[][]} rows
 * @property {Guide[] | null} columns
 * @property {Guide[] | null} values One for each row, in the table of settings.
 * @property {string[] | null} spare The columns that it could also have.
 */

/** @typedef {{row: number, column: number}} Place */

/** @param {string} text */
const quotedIfNeeded = text => /["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

export const sheet = {
  table: 'stations',
  grid: /** @type {Grid} */ ({ help: '', header: 0, rows: [], columns: null, values: null, spare: null }),
  /** The first row of the page on show. */
  first: 0,
  /** The selection runs from the cell that has the focus to its far corner. */
  at: { row: 0, column: 0 },
  corner: { row: 0, column: 0 },

  /** @param {string} table */
  open(table) {
    this.table = table;
    this.first = 0;
    this.select({ row: 0, column: 0 });
  },

  /** @param {Place} place */
  select(place) {
    this.at = place;
    this.corner = place;
  },

  /** One more than it has, for a new one. */
  columns() {
    return this.grid.rows.reduce((most, row) => Math.max(most, row.length), 0) + 1;
  },

  range() {
    return {
      row: Math.min(this.at.row, this.corner.row),
      column: Math.min(this.at.column, this.corner.column),
      rows: Math.abs(this.at.row - this.corner.row) + 1,
      columns: Math.abs(this.at.column - this.corner.column) + 1,
    };
  },

  hasRange() {
    return this.at.row !== this.corner.row || this.at.column !== this.corner.column;
  },

  /** @param {Place} place */
  isSelected({ row, column }) {
    const range = this.range();
    return row >= range.row && row < range.row + range.rows &&
      column >= range.column && column < range.column + range.columns;
  },

  /** @param {Place} place */
  textAt({ row, column }) {
    return this.grid.rows[row]?.[column] ?? '';
  },

  /**
   * Says whether a pattern stops, or gives null for a cell that is no tick.
   *
   * @param {Place} place
   */
  tickAt({ row, column }) {
    return row > this.grid.header ? this.grid.columns?.[column]?.ticks?.[row] ?? null : null;
  },

  /**
   * Makes a block of the selection's size.
   *
   * @param {(place: Place) => string} textFor
   */
  block(textFor) {
    const { row, column, rows, columns } = this.range();
    return Array.from({ length: rows }, (_, down) =>
      Array.from({ length: columns }, (_, across) => textFor({ row: row + down, column: column + across })));
  },

  /** The selection, as a spreadsheet takes it. */
  copied() {
    return this.block(place => quotedIfNeeded(this.textAt(place))).map(row => row.join('\t') + '\n').join('');
  },
};

/**
 * Reads what a spreadsheet copies: tabs between cells, and quotes round one that has a tab or a line break.
 *
 * @param {string} text
 */
export function pastedCells(text) {
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n)/g;
  const rows = [];
  let row = [];
  for (const [, quoted, plain, end] of (text.replace(/\r?\n$/, '') + '\n').matchAll(cell)) {
    row.push(plain ?? quoted.replaceAll('""', '"'));
    if (end !== '\t') {
      rows.push(row);
      row = [];
    }
  }
  return rows;
}
