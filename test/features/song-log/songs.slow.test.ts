import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { songsAsCsv } from '../../../src/features/song-log/csv.ts';
import { PlayStore } from '../../../src/features/song-log/play-store.ts';
import { Database } from '../../../src/store/database.ts';
import { bearer } from '../../support/access.ts';
import { manualClock } from '../../support/clock.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { addTone, prayer, song } from '../../support/services.ts';

const WORDS = 'Author: Henry Lyte\n© 1999 Hymns, "Ltd"\nCCLI Song # 43190\n\nAbide with me';
const get = ({ base }, path) => fetch(`${base}/api${path}`, { headers: bearer(TOKEN) });
const rowsOf = async (server, query = '', path = '/rooms/main') =>
  parse(await (await get(server, `${path}/songs.csv?${query}`)).text(), { columns: true });
const titlesOf = async (...what) => (await rowsOf(...what)).map(({ Title }) => Title);

function openDatabase({ again }) {
  const database = new Database(join(again.data, 'evensong.db'));
  onTestFinished(() => database.close());
  return database;
}

test('a session notes the songs that it reaches, through seeks, pauses and a restart, for good', async () => {
  const clock = manualClock(Date.UTC(2027, 2, 7, 18) / 1000);
  const first = await serve({ clock });
  const track = await addTone(first, 'Tone', 300, 30);
  const titles = ['Opening', 'Skipped', 'Paused', 'While down', 'Across a restart', 'Never reached'];
  const items = [prayer(track, { trim: { end: 1 } }), ...titles.map((title) => song(track, { title }))];
  const service = (await first.api('POST', '/services', { title: 'Evensong', items, background: null })).body;
  const startOf = (title) => service.items.find((item) => item.title === title).start;
  const command = async (body, seconds, { api } = first) => {
    await api('PUT', '/rooms/main/session', body);
    clock.advance(seconds);
  };
  await command({ service: service.id }, 20);
  await command({ position: startOf('Opening') }, 20);
  await command({ skip: 'next' }, 5);
  await command({ skip: 'next' }, 8);
  await command({ playing: false }, 600);
  expect(await titlesOf(first)).toEqual(['Opening']);
  await command({ playing: true }, 8);
  await command({ position: startOf('Across a restart') }, 14);
  await first.close();

  const second = await serve({ ...first.again, clock });
  clock.advance(14);
  await command({ position: startOf('While down') }, 4, second);
  await second.close();
  clock.advance(30);
  const third = await serve({ ...first.again, clock });
  await third.api('PUT', `/tracks/${track}/words`, Buffer.from(WORDS));
  await third.api('POST', '/rooms/main/end');
  clock.advance(100);
  const credits = { Author: 'Henry Lyte', Copyright: '© 1999 Hymns, "Ltd"', 'CCLI song number': '43190' };
  const place = { Date: '2027-03-07', Room: 'Evensong', Service: 'Evensong', 'Played in': 'session' };
  expect(await rowsOf(third)).toMatchObject([
    { Title: 'Opening', 'Time (UTC)': '18:00', ...place, ...credits },
    { Title: 'Paused', 'Time (UTC)': '18:00' },
    { Title: 'Across a restart', 'Time (UTC)': '18:11' },
  ]);

  await third.api('POST', '/rooms', { name: 'Vestry' });
  await third.api('PUT', '/rooms/vestry/session', { track });
  clock.advance(100);
  expect(await titlesOf(third, '', '/rooms/vestry')).toEqual(['Tone']);
  for (const path of ['/rooms/vestry', `/services/${service.id}`, `/tracks/${track}`]) {
    expect((await third.api('DELETE', path)).status).toBe(204);
  }
  await third.api('POST', '/rooms', { name: 'Vestry' });
  expect(await titlesOf(third, '', '/rooms/vestry')).toEqual([]);
  expect((await rowsOf(third, '', '')).slice(3)).toMatchObject([
    { Title: 'Tone', Room: 'Vestry', Service: '', ...credits },
  ]);
});

test('a song that is cued into a broadcast is noted each time, unless it is stopped early', async () => {
  const server = await serve();
  const [short, long] = [await addTone(server, 'Short', 300), await addTone(server, 'Long', 900, 30)];
  const cue = (track) => server.api('PUT', '/rooms/main/cue', { track });
  await cue(long);
  await expect.poll(() => server.rooms.main.broadcast.cues.begun()).toHaveLength(1);
  for (const wanted of [['Short'], ['Short', 'Short']]) {
    await cue(short);
    await expect.poll(() => titlesOf(server)).toEqual(wanted);
  }
  expect(await rowsOf(server)).toMatchObject([{ 'Played in': 'broadcast' }, { 'Played in': 'broadcast' }]);
});

test('many rooms share one write; while that fails they play on, and nothing is lost', async () => {
  const clock = manualClock();
  const server = await serve({ clock });
  const track = await addTone(server, 'Hymn', 300, 30);
  const rooms = Array.from({ length: 20 }, (_, n) => server.rooms.create({ name: `Room ${n}` }));
  const database = openDatabase(server);
  database.run("CREATE TRIGGER full BEFORE INSERT ON plays BEGIN SELECT RAISE(ABORT, 'disk is full'); END");
  for (const room of rooms) room.play({ track }, {});
  clock.advance(20);
  expect((await get(server, '/songs.csv')).status).toBe(503);
  expect(rooms.filter(({ state }) => state === 'session')).toHaveLength(20);
  expect(server.logged.filter((line) => line.includes('could not save the songs'))).toHaveLength(1);

  database.run('DROP TRIGGER full');
  const insert = vi.spyOn(PlayStore.prototype, 'insert');
  onTestFinished(() => insert.mockRestore());
  clock.advance(5);
  await expect.poll(() => database.all('SELECT id FROM plays')).toHaveLength(20);
  expect(insert).toHaveBeenCalledOnce();
});

test('days are those of the reader’s zone, and a long list comes whole', async () => {
  const server = await serve();
  const play = (instant, title, n = 0) => {
    const place = { room: 'main', roomName: 'A', during: 'session', serviceTitle: '' };
    return { id: `${title}${n}`, at: Date.parse(instant) / 1000, ...place, track: 'gone', title, credits: {} };
  };
  // Clocks in Chicago go forward on this Sunday, so it has 23 hours.
  new PlayStore(openDatabase(server)).insert([
    play('2027-03-14T05:59:59Z', 'Saturday'),
    play('2027-03-14T06:00:00Z', 'First'),
    play('2027-03-15T04:59:59Z', 'Last'),
    ...Array.from({ length: 1100 }, (_, n) => play('2027-03-15T05:00:00Z', 'Monday', n)),
  ]);
  const sunday = 'from=2027-03-14&to=2027-03-14&timeZone=America/Chicago';
  expect(await rowsOf(server, sunday)).toMatchObject([
    { Title: 'First', Date: '2027-03-14', 'Time (America/Chicago)': '00:00' },
    { Title: 'Last', Date: '2027-03-14', 'Time (America/Chicago)': '23:59' },
  ]);
  expect(await titlesOf(server, 'from=&to=2027-03-14')).toEqual(['Saturday', 'First']);
  expect(await titlesOf(server)).toHaveLength(1103);

  const response = await get(server, `/rooms/main/songs.csv?${sunday}`);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': expect.stringMatching(/^attachment;.*songs_main_2027-03-14_2027-03-14\.csv/),
  });
  expect(Buffer.from(await response.arrayBuffer()).toString()).toMatch(/^\uFEFFDate,(?:[^\r\n]+\r\n){3}$/);
  for (const query of ['from=14/3/2027', 'to=2027-02-30', 'timeZone=Mars', 'from=2027-03-02&to=2027-03-01']) {
    expect((await get(server, `/songs.csv?${query}`)).status, query).toBe(400);
  }
  expect((await get(server, '/songs.csv?from=0000-01-01&to=9999-12-31')).status).toBe(200);
});

test('no text becomes a formula or another row, whether cells end at commas or at semicolons', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'=+-@＝ \t\r\n",;a恩\0'), maxLength: 8 });
  await fc.assert(
    fc.asyncProperty(text, async (given) => {
      const credits = { author: given, copyright: given, ccli: given, artist: given };
      const play = { at: 0, title: given, credits, roomName: given, serviceTitle: given, during: 'session' };
      let sheet = '';
      for await (const line of songsAsCsv([play], 'UTC')) sheet += line;
      const [, row, ...more] = parse(sheet, { bom: true });
      expect(more).toEqual([]);
      expect(row[2].replace(/['\s]/g, '')).toBe(given.replace(/[\s\0]/g, ''));
      for (const cell of row) expect(cell).not.toMatch(/^\s*[=+\-@＝]/);
      expect(sheet).not.toMatch(/;[\s"]*[=+\-@]/);
    }),
    { numRuns: 300 },
  );
});
