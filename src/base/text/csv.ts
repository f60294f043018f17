import { stringify } from 'csv-stringify/sync';
import { onOneLine } from './controls.ts';

/** The byte order mark tells Excel that the text is UTF-8. */
const BOM = '\uFEFF';

type Cell = string | number | undefined;

/**
 * Guards a cell against being run as a spreadsheet formula. It becomes one line, so that no control character hides the
 * sign that begins a formula. Where decimals have a comma, a spreadsheet begins a new cell at each semicolon, quoted or
 * not, so a sign after a semicolon is escaped too.
 */
const guarded = (cell: Cell = ''): string => onOneLine(String(cell)).replace(/;(?=[ "]*[=+@-])/g, ";'");

/** One line of CSV (RFC 4180) that is safe to open in a spreadsheet. */
export const csvLine = (cells: readonly Cell[]): string =>
  stringify([cells.map(guarded)], { record_delimiter: 'windows', escape_formulas: true });

/** The first line of a sheet whose rows begin with `dateAndTimeCells`. */
export const csvHeading = (timeZone: string, names: readonly string[]): string =>
  BOM + csvLine(['Date', `Time (${timeZone})`, ...names]);

/** Turns seconds since 1970 into a date and a time, as clocks in `timeZone` showed them. */
export function dateAndTimeCells(timeZone: string): (at: number) => string[] {
  // Sweden writes dates as ISO does, which every spreadsheet reads the same way.
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  return (at) => format.format(at * 1000).split(' ');
}
