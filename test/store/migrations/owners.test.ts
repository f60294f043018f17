import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../../src/store/database.ts';
import { MIGRATIONS } from '../../../src/store/migrations/index.ts';
import { manualClock } from '../../support/clock.ts';
import { titlesAt } from '../../support/hosts.ts';
import { scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';

const FIXTURE = 'test/fixtures/format-12';

test('rooms that held a track and a service together each keep one, with its words and all that used it', async () => {
  const facts = JSON.parse(readFileSync(join(FIXTURE, 'facts.json'), 'utf8'));
  const hymn = facts.answers['/tracks'].find(({ title }) => title === 'Abide with me').id;
  const evening = facts.answers['/services'].find(({ title }) => title === 'Evening prayer').id;
  const data = scratch();
  cpSync(join(FIXTURE, 'data'), data, { recursive: true });
  const old = new Database(join(data, 'evensong.db'), MIGRATIONS.slice(0, 12));
  for (const room of [null, 'main', 'chapel']) {
    old.run('INSERT INTO holdings VALUES (?1, NULL, ?3), (NULL, ?2, ?3)', hymn, evening, room);
  }
  old.run("UPDATE rooms SET background_track = ?, name = ? WHERE id = 'chapel'", hymn, 'St\0Anne\\u0000');
  old.run("UPDATE tracks SET name = 'Recording 2020-01-05 10.30 (main).aac' WHERE id = ?", hymn);
  old.close();

  const server = await serve({ data, clock: manualClock(facts.madeAt) });
  const chapel = server.as(facts.hostKey);
  const get = async (path) => (await chapel.api('GET', path)).body;
  const track = (await get('/tracks?q=abide'))[0];
  const service = (await get('/services?q=evening'))[0];
  expect([track, service]).toMatchObject(Array(2).fill({ room: 'chapel', shared: false, editable: true }));
  expect(await get(`/tracks/${track.id}/words`)).toMatchObject(facts.answers[`/tracks/${hymn}/words`]);
  expect(service.items[0].track).toBe(track.id);
  expect(await get('/rooms/chapel')).toMatchObject({
    name: 'St Anne\\u0000',
    background: track.id,
    session: { service: service.id, items: [{ track: track.id }, {}, {}] },
    next: { track: track.id },
  });
  expect((await chapel.api('DELETE', `/tracks/${track.id}`)).body.detail).toContain('the service "Evening prayer"');

  for (const path of [`/tracks/${hymn}`, `/services/${evening}`]) {
    expect([(await chapel.api('GET', path)).status, (await server.api('GET', path)).body.room]).toEqual([403, 'main']);
  }
  expect((await server.api('GET', `/tracks/${hymn}/words`)).body).toMatchObject(facts.answers[`/tracks/${hymn}/words`]);
  expect((await server.api('GET', '/rooms/main/schedule')).body).toMatchObject([{ service: evening }]);
  expect([(await server.api('GET', '/rooms/main/disk')).body, await get('/rooms/chapel/disk')]).toMatchObject([
    { recordings: { count: 1 } },
    { recordings: { count: 0 } },
  ]);
});

test('a service of the admin’s stays with each room that held its tracks, and is closed to any other', async () => {
  const facts = JSON.parse(readFileSync(join(FIXTURE, 'facts.json'), 'utf8'));
  const hymn = facts.answers['/tracks'].find(({ title }) => title === 'Abide with me').id;
  async function chapelSees(holders) {
    const data = scratch();
    cpSync(join(FIXTURE, 'data'), data, { recursive: true });
    const old = new Database(join(data, 'evensong.db'), MIGRATIONS.slice(0, 12));
    for (const room of holders) old.run('INSERT INTO holdings VALUES (?, NULL, ?)', hymn, room);
    old.close();
    return titlesAt((await serve({ data, clock: manualClock(facts.madeAt) })).as(facts.hostKey), '/services?q=evening');
  }
  expect([await chapelSees(['main', 'chapel']), await chapelSees(['main'])]).toEqual([['Evening prayer'], []]);
});
