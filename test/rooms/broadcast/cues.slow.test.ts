import { join } from 'node:path';
import { expect, test } from 'vitest';
import { programmeAt, slideAt } from '../../../src/sync/protocol/moment.ts';
import { decode, generate, scratch } from '../../support/media.ts';
import { childrenOf, SERVER_FFMPEG } from '../../support/processes.ts';
import { serve } from '../../support/server.ts';
import { joinRoom } from '../../support/socket.ts';
import { toneLevel, windows } from '../../support/sound.ts';

const verseAt = (playing, time) => slideAt(playing, time)?.words;

async function withSong(seconds, words) {
  const server = await serve();
  await server.api('PATCH', '/rooms/main', { background: null, delaySeconds: 3, recording: false });
  const track = (await server.upload(await generate(join(scratch(), 'Hymn.flac'), `sine=500:d=${seconds}`))).id;
  await server.api('PUT', `/tracks/${track}/words`, Buffer.from(words));
  const page = await joinRoom(server.base);
  return { ...server, track, page, playing: () => page.last('room').playing };
}

test('a cued song is in the stream at the instant that pages are told, with its words', async () => {
  const { base, api, room, track, playing } = await withSong(2, '[00:01.00]Line');
  await api('PUT', '/rooms/main/cue', { track });
  const listening = decode((await room()).hlsUrl);
  await expect.poll(() => playing()?.cued).toHaveLength(1);
  const { plan, cued } = playing();
  const words = await (await fetch(`${base}/r/main/${cued[0].wordsUrl}`)).json();
  expect(words).toMatchObject([{ cues: [{ start: 1, text: 'Line' }] }]);
  await expect.poll(async () => (await api('GET', '/rooms/main/desk')).body.cue).toBeNull();
  await api('POST', '/rooms/main/end');

  const sounding = windows(await listening, 0.01, (pcm) => toneLevel(pcm, 500) > -35);
  const due = cued[0].plan[0].at - plan[0].at;
  expect(Math.abs(sounding.indexOf(true) * 0.01 - due)).toBeLessThan(0.05);
  expect(sounding.filter(Boolean).length * 0.01).toBeCloseTo(2, 1);
  expect(await childrenOf(SERVER_FFMPEG)).toEqual([]);
  expect((await api('DELETE', `/tracks/${track}`)).status).toBe(204);
});

test('a verse is shown one delay after the host steps to it, and goes with its song', async () => {
  const { api, track, page, playing } = await withSong(60, 'First\n\nSecond');
  expect((await api('PUT', '/rooms/main/verse', { track, verse: 0 })).status).toBe(409);
  await api('PUT', '/rooms/main/cue', { track });
  await expect.poll(() => playing()?.cued).toHaveLength(1);
  expect((await api('PUT', '/rooms/main/verse', { track, verse: 2 })).body.detail).toMatch(/has 2 untimed verses/);
  const now = async () => page.settled().then(() => page.last('pong').time);
  const before = await now();
  expect((await api('PUT', '/rooms/main/verse', { track, verse: 1 })).body.verse).toEqual({ track, verse: 1 });
  const after = await now();
  expect(verseAt(playing(), before + 3)).toBeUndefined();
  expect(verseAt(playing(), after + 3).verses).toEqual([{ text: 'Second' }]);
  expect(programmeAt(playing(), after + 3).title).toBe('Hymn');

  await api('DELETE', '/rooms/main/cue');
  await expect.poll(() => playing().slides).toHaveLength(2);
  const over = (await now()) + 3.1;
  expect([verseAt(playing(), over), programmeAt(playing(), over)]).toEqual([undefined, undefined]);
});
