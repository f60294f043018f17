import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openDataFolder } from '../../../src/store/folder.ts';
import { manualClock } from '../../support/clock.ts';
import { generate, scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';

const DAY = 86_400;

async function church() {
  const [clock, wall] = [manualClock(Date.parse('2027-03-19T12:00Z') / 1000), { step: 0 }];
  const wallTime = () => clock.now() + wall.step;
  const server = await serve({ clock, wallTime });
  const { id: track } = await server.upload(await generate(join(scratch(), 'Hymn.wav'), 'sine=d=9'));
  async function restarted() {
    await server.close();
    return serve({ data: server.again.data, clock: manualClock(wallTime()) });
  }
  return { ...server, clock, wall, track, restarted };
}

test.each([DAY, -DAY])('a session goes on from its place after a step of %i s and a restart', async (step) => {
  const { api, clock, wall, track, room, restarted } = await church();
  await api('PUT', '/rooms/main/session', { track });
  wall.step = step;
  clock.advance(5);
  const { position } = (await room()).session;
  expect(position).toBeGreaterThan(2);
  expect((await (await restarted()).room()).session.position).toBeCloseTo(position);
});

test('an end that could not be saved is saved once it can be, so that a restart does not undo it', async () => {
  const { api, again, clock, track, restarted } = await church();
  await api('PUT', '/rooms/main/session', { track, playing: false });
  const { database } = openDataFolder(again.data);
  database.run("CREATE TRIGGER refuse BEFORE DELETE ON sessions BEGIN SELECT RAISE(ABORT, 'no space'); END");
  expect((await api('POST', '/rooms/main/end')).body.state).toBe('idle');
  clock.advance(1);
  database.run('DROP TRIGGER refuse');
  database.close();
  clock.advance(1);
  expect((await (await restarted()).room()).state).toBe('idle');
});

test.each([3 * DAY, 400 * DAY])(
  'a weekly session is not put off by a clock that was %i s ahead for a while',
  async (step) => {
    const { api, clock, wall, track } = await church();
    const weekly = { day: 'sunday', time: '09:30', timeZone: 'Europe/London' };
    const { body } = await api('POST', '/rooms/main/schedule', { track, weekly });
    const schedule = async (offset) => {
      wall.step = offset;
      clock.advance(1);
      return (await api('GET', '/rooms/main/schedule')).body;
    };
    expect(await schedule(step)).not.toEqual([body]);
    expect(await schedule(0)).toEqual([body]);
  },
);
