import { stringify } from 'csv-stringify/sync';
import type { Play } from './play-store.ts';

/** The byte order mark tells Excel that the text is UTF-8. */
const BOM = '\uFEFF';

/**
 * Guards a cell against being run as a spreadsheet formula. It becomes one line, so that no control character hides the
 * sign that begins a formula. Where decimals have a comma, a spreadsheet begins a new cell at each semicolon, quoted or
 * not, so a sign after a semicolon is escaped too.
 */
const cell = (text = ''): string =>
  text
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim()
    .replace(/;(?=[ "]*[=+@-])/g, ";'");

const line = (texts: (string | undefined)[]): string =>
  stringify([texts.map(cell)], { record_delimiter: 'windows', escape_formulas: true });

/** The songs played as CSV (RFC 4180), with dates and times as clocks in `timeZone` showed them. */
export async function* songsAsCsv(plays: AsyncIterable<Play>, timeZone: string): AsyncGenerator<string> {
  // Sweden writes dates as ISO does, which every spreadsheet reads the same way.
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  const song = ['Title', 'Author', 'Copyright', 'CCLI song number', 'Artist'];
  yield BOM + line(['Date', `Time (${timeZone})`, ...song, 'Room', 'Service', 'Played in']);
  for await (const { at, title, credits, roomName, serviceTitle, during } of plays) {
    const { author, copyright, ccli, artist } = credits;
    const when = format.format(at * 1000).split(' ');
    yield line([...when, title, author, copyright, ccli, artist, roomName, serviceTitle, during]);
  }
}
