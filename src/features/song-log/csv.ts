import { csvHeading, csvLine, dateAndTimeCells } from '../../base/text/csv.ts';
import type { Play } from './play-store.ts';

/** The songs played as CSV, with dates and times as clocks in `timeZone` showed them. */
export async function* songsAsCsv(plays: AsyncIterable<Play>, timeZone: string): AsyncGenerator<string> {
  const when = dateAndTimeCells(timeZone);
  const song = ['Title', 'Author', 'Copyright', 'CCLI song number', 'Artist'];
  yield csvHeading(timeZone, [...song, 'Room', 'Service', 'Played in']);
  for await (const { at, title, credits, roomName, serviceTitle, during } of plays) {
    const { author, copyright, ccli, artist } = credits;
    yield csvLine([...when(at), title, author, copyright, ccli, artist, roomName, serviceTitle, during]);
  }
}
