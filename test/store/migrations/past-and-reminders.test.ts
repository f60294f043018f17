import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../../src/store/database.ts';
import { MIGRATIONS } from '../../../src/store/migrations/index.ts';
import { readCalendar } from '../../features/calendar/read-calendar.ts';
import { manualClock } from '../../support/clock.ts';
import { scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';

const FIXTURE = 'test/fixtures/format-16';

test('an older folder’s schedule is whole and in the calendar, and its recordings are not offered', async () => {
  const { madeAt, answers } = JSON.parse(readFileSync(join(FIXTURE, 'facts.json'), 'utf8'));
  const data = scratch();
  cpSync(join(FIXTURE, 'data'), data, { recursive: true });
  const old = new Database(join(data, 'evensong.db'), MIGRATIONS.slice(0, 16));
  expect(old.run("UPDATE tracks SET room = 'main', recorded_at = ?", madeAt)).toBeGreaterThan(0);
  old.close();

  const { api, base } = await serve({ data, clock: manualClock(madeAt) });
  for (const path of ['/rooms/main/schedule', '/rooms/chapel/schedule']) {
    expect((await api('GET', path)).body).toEqual(answers[path]);
  }
  const [{ title, at }] = answers['/rooms/main/schedule'];
  const [event] = readCalendar(await (await fetch(`${base}/r/main/calendar.ics`)).text());
  expect([event.summary, ...event.starts(1)]).toEqual([title, Date.parse(at) / 1000]);
  expect((await api('GET', '/rooms/main/podcast')).body.offers).toEqual([]);
});
