import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { PrayerStore } from '../../../src/features/prayers/prayer-store.ts';
import { Prayers } from '../../../src/features/prayers/prayers.ts';
import { Database } from '../../../src/store/database.ts';
import { DATA } from '../../../src/store/folder.ts';
import { manualClock } from '../../support/clock.ts';
import { scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';

/** The feature by itself, on a clock of its own, with the database of a server that has made its main room. */
async function keeper() {
  const data = scratch();
  await (await serve({ data })).close();
  const path = join(data, DATA.database);
  const database = new Database(path);
  onTestFinished(() => database.close());
  const clock = manualClock();
  const rooms = { list: () => [], watch: () => () => {} };
  const prayers = new Prayers({ database, rooms, clock, wallTime: clock.now, log: pino({ level: 'silent' }) });
  const room = { record: { id: 'main', prayers: 'on' } };
  const ask = (address = 'a') => prayers.ask(room, { text: 'For peace', name: null, share: false }, { address });
  return { path, database, clock, ask, store: new PrayerStore(database) };
}

test('a request expires with no one looking, and a timer runs only while one is kept', async () => {
  const { clock, ask, store } = await keeper();
  expect(clock.pending()).toBe(0);
  ask();
  clock.stall(30 * 86_400 - 120);
  clock.advance(61);
  expect(store.count('main')).toBe(1);
  clock.advance(120);
  expect([store.count('main'), clock.pending()]).toEqual([0, 0]);
});

test('a room keeps 500 requests, and refuses the next', async () => {
  const { database, ask } = await keeper();
  database.transaction(() => {
    for (let count = 0; count < 500; count++) ask(`address ${count}`);
  });
  expect(() => ask()).toThrow(/500 requests/);
});

test('no copy of a deleted request is left in the file, however SQLite has moved rows about', async () => {
  const { path, database, store } = await keeper();
  const requests = fc.array(fc.record({ repeats: fc.integer({ min: 1, max: 40 }), round: fc.nat(3) }), {
    minLength: 300,
    maxLength: 300,
  });
  const leavesNoCopy = fc.property(requests, (list) => {
    const all = list.map((each, index) => ({ ...each, id: String(index) }));
    database.transaction(() => {
      for (const { id, repeats, round } of all)
        store.insert({
          id,
          room: 'main',
          sentAt: 0,
          share: true,
          name: null,
          text: `<round ${round}>`.repeat(repeats),
        });
    });
    for (const round of [0, 1, 2, 3]) {
      store.delete(all.filter((each) => each.round === round).map(({ id }) => id));
      expect(database.emptyJournal()).toBe(true);
      expect(readFileSync(path).includes(`<round ${round}>`)).toBe(false);
    }
  });
  fc.assert(leavesNoCopy, { seed: 1, numRuns: 5, endOnFailure: true });
});
