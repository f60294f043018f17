import { expect, test } from 'vitest';
import { Catalogue } from '../../../src/rooms/catalogue.ts';
import { lastOf } from '../../../src/sync/protocol/timeline.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg } from '../../support/media.ts';
import { serve, TOKEN } from '../../support/server.ts';
import { addTone, hear } from '../../support/services.ts';
import { collect, part } from '../../support/sound.ts';

async function withHymn(seconds) {
  const clock = manualClock();
  const server = await serve({ clock });
  await server.api('PATCH', '/rooms/main', { background: null, recording: false, graceSeconds: 5 });
  const track = await addTone(server, 'Hymn', 310, seconds);
  const command = (body) => server.api('PATCH', '/rooms/main/cue', body);
  return { ...server, clock, track, command, main: server.rooms.main };
}

test('a session pauses for the host to speak, carries on from that place, and its song is logged once', async () => {
  const { api, base, clock, track, command, main } = await withHymn(8);
  await api('PUT', '/rooms/main/session', { track });
  clock.advance(4.5);
  expect((await api('POST', '/rooms/main/speak')).body).toMatchObject({ state: 'broadcast', session: null });
  const { playing, ended } = main.view();
  const { position } = lastOf(ended.plan);
  expect(position).toBeCloseTo(3, 3);
  expect(playing.host).toBeDefined();
  expect(playing.cued).toMatchObject([{ isOver: false, plan: [{ position, rate: 0 }] }]);
  expect(playing.cued[0].plan[0].at).toBeLessThan(lastOf(ended.plan).at);
  main.admit({ description: 'OBS', lastHeardAt: clock.now(), close: async () => {} }).gone();

  expect((await command({ playing: true })).body.cue).toMatchObject({ position, playing: true, waiting: false });
  const step = () => {
    clock.advance(0.1);
    return main.broadcast.cues.current?.position ?? Infinity;
  };
  await expect.poll(step, { interval: 20 }).toBeGreaterThan(5);
  await command({ position: 0 });
  await expect.poll(step, { interval: 20 }).toBeGreaterThan(5);
  const songs = await fetch(`${base}/api/songs.csv`, { headers: { Authorization: `Bearer ${TOKEN}` } });
  expect((await songs.text()).match(/Hymn/g)).toHaveLength(1);
});

test('a service that is left waiting ends with the grace period', async () => {
  const { api, clock, main } = await withHymn(1);
  const items = [{ kind: 'prayer', title: 'Welcome', live: true }];
  const service = (await api('POST', '/services', { title: 'Vespers', items })).body.id;
  const { body } = await api('PUT', '/rooms/main/cue', { service });
  expect(body).toMatchObject({ hosted: true, cue: { waiting: true, playing: false, item: 0 } });
  clock.advance(4);
  expect(main.state).toBe('broadcast');
  clock.advance(2);
  expect(main.state).toBe('idle');
});

test('a command with nothing to act on, or that contradicts itself, says so', async () => {
  const { api, command, main } = await withHymn(1);
  expect((await api('POST', '/rooms/main/speak')).body.detail).toMatch(/No session is playing/);
  expect((await command({ playing: false })).body.detail).toMatch(/not broadcasting/);
  main.goLive();
  expect((await command({ playing: false })).body.detail).toMatch(/Nothing is cued/);
  expect((await command({ skip: 'next', position: 1 })).body.detail).toMatch(/either "skip" or "position"/);
  const session = await api('PUT', '/rooms/main/session', { skip: 'next', position: 1 });
  expect(session.body.detail).toMatch(/either "skip" or "position"/);
});

test('sound from the middle of a programme begins at the very sample', async () => {
  const { api, main, track } = await withHymn(3);
  await api('PUT', '/rooms/main/session', { track });
  const { programme } = main.session;
  const whole = part(await hear(programme), 1.25, 1.5);
  const sought = await collect(new Catalogue({ ffmpeg }).soundOf(programme, 1.25)(new AbortController().signal));
  expect(Math.max(...whole.map((value, index) => Math.abs(value - sought[index])))).toBeLessThan(0.005);
});
