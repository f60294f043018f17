import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { NO_SMALL_DISK, smallDisk } from '../../../bench/faults/disk.ts';
import { Scope } from '../../../bench/support/scope.ts';
import { SILENT_FRAME } from '../../../src/audio/aac.ts';
import { Mixer } from '../../../src/mixer/mixer.ts';
import { Recorder } from '../../../src/rooms/recording/recorder.ts';
import { Recording } from '../../../src/rooms/recording/recording.ts';
import { Slides } from '../../../src/rooms/slides.ts';
import { openDataFolder } from '../../../src/store/folder.ts';
import { manualClock } from '../../support/clock.ts';
import { ffmpeg, quietLog, scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';
import { stillServer, times } from './rig.ts';

test('a server has 5,000 rooms', async () => {
  const { database, path } = openDataFolder(scratch());
  database.run(`WITH RECURSIVE n (id) AS (SELECT 1 UNION ALL SELECT id + 1 FROM n WHERE id < 4998)
    INSERT INTO rooms (id, name, stream_key, background_pad, waiting_music, delay_seconds, grace_seconds)
    SELECT 'r' || id, 'Room', 'key' || id, 1, 1, 2, 120 FROM n`);
  database.close();
  const { api } = await serve({ data: path });
  const create = async () => (await api('POST', '/rooms', { name: 'Chapel' })).status;
  expect([await create(), await create()]).toEqual([201, 409]);
});

test('a room has 50 scheduled sessions, and keeps 4 that have ended', async () => {
  const { api, hymn, room } = await stillServer();
  const track = await hymn();
  const schedule = async () =>
    (await api('POST', '/rooms/main/schedule', { track, at: '2099-01-01T00:00:00Z' })).status;
  for (let count = 0; count < 50; count++) expect(await schedule()).toBe(201);
  expect(await schedule()).toBe(409);

  const playlists = [];
  while (playlists.length < 6) {
    await api('PUT', '/rooms/main/session', { track });
    playlists.push((await room()).hlsUrl);
  }
  expect(await Promise.all(playlists.map(async (url) => (await fetch(url)).ok))).toEqual([
    false,
    ...times(5, () => true),
  ]);
});

test('pages are told of the last 16 verses and 4 titles', async () => {
  const slides = new Slides(() => 0);
  times(17, (verse) => slides.show({ choice: { verse }, words: {} }));
  expect(slides.view()).toHaveLength(16);

  const { rooms } = await stillServer();
  const sink = rooms.main.admit({ description: 'test', lastHeardAt: Infinity, close: async () => {} });
  times(5, (n) => sink.title(`Hymn ${n}`));
  expect(rooms.main.broadcast.view().titles.map(({ text }) => text)).toEqual(times(4, (n) => `Hymn ${n + 1}`));
});

test('the words of 3 earlier cues can still be fetched', async () => {
  const { api, clock, hymn, rooms } = await stillServer();
  const track = await hymn();
  const cues = () => rooms.main.broadcast.view().cued.map(({ wordsUrl }) => wordsUrl);
  const heard = [];
  while (heard.length < 5) {
    await api('PUT', '/rooms/main/cue', { track });
    const isOver = () => {
      clock.advance(0.2);
      return rooms.main.broadcast.cues.current === undefined;
    };
    await expect.poll(isOver).toBe(true);
    heard.push(cues().at(-1));
  }
  expect(cues()).toEqual(heard.slice(1));
});

test('a recording leaves the last 32 MB of the disk', ({ skip }) =>
  Scope.run(async (scope) => {
    const disk = (await smallDisk(scope, 31)) ?? skip(NO_SMALL_DISK);
    const recording = new Recording(join(disk.outside, 'a.aac'), () => {});
    recording.write(SILENT_FRAME);
    await expect.poll(() => recording.fault).toBe('the disk is full');
    await recording.close();
  }));

test('the mixer keeps 10 s for an encoder that gives nothing', async () => {
  const clock = manualClock(0);
  const outputs = [{ bitrate: 128_000, onFrame: () => {} }];
  const mixer = new Mixer({ ffmpeg, clock, log: quietLog, startsAt: -60, music: null, outputs });
  onTestFinished(() => mixer.close());
  clock.advance(2);
  expect(mixer.mixedTo).toBeCloseTo(-50, 0);
});

test('a recording is split at six hours, and stops when 4 MB are waiting for the disk', async () => {
  const begun = [];
  let write = (_frame) => {};
  const begin = () => begun[begun.push({ seconds: 0, write() {}, close() {} }) - 1];
  const tap = (listener) => {
    write = listener;
    return () => {};
  };
  new Recorder({ log: quietLog, begin, tap }).run(true);
  write(SILENT_FRAME);
  for (const seconds of [6 * 3600 - 1, 6 * 3600]) {
    expect(begun).toHaveLength(1);
    begun[0].seconds = seconds;
    write(SILENT_FRAME);
  }
  expect(begun).toHaveLength(2);

  const recording = new Recording(join(scratch(), 'a.aac'), () => {});
  recording.write(Buffer.alloc(4 << 20));
  expect(recording.fault).toBe(undefined);
  recording.write(SILENT_FRAME);
  expect(recording.fault).toBe('the disk is not keeping up');
  await recording.close();
});
