import { execa } from 'execa';
import { expect, test } from 'vitest';
import { decode, ffmpeg } from '../../support/media.ts';
import { leapingClock, quietRoom, VOICE } from '../../support/outputs.ts';
import { childrenOf } from '../../support/processes.ts';
import { tuneRadio } from '../../support/radio.ts';
import { serve } from '../../support/server.ts';
import { levelOf, toneLevel, windows } from '../../support/sound.ts';

const SONG = 500;
const ENCODER = /ffmpeg.*-reservoir/;
const songIn = (pcm, step) => windows(pcm, step, (window) => toneLevel(window, SONG) > -35);
const lastSecond = async (radio) => decode(radio.heard().sound.subarray(-16_000), '-ss', '0.1');
const hearsVoice = (radio) => expect.poll(async () => toneLevel(await lastSecond(radio), VOICE)).toBeGreaterThan(-35);

async function goesOn(radio, seconds) {
  const before = radio.seconds();
  await expect.poll(radio.seconds).toBeGreaterThan(before + seconds);
}

test('ffmpeg and an old radio get the mix, with each title at its sound, until a session begins', async () => {
  const { api, rooms, addSong, outputs } = await quietRoom({ room: { name: 'Prière\r\nX: 主' } });
  const track = await addSong(SONG, 2);
  await api('PATCH', `/tracks/${track}`, { title: "God's 恩典';StreamUrl='x" });
  const { mp3Url } = await outputs();
  expect((await fetch(mp3Url)).status).toBe(404);
  const publisher = rooms.main.admit({ description: 'test', lastHeardAt: Infinity, bytes: 0, close: async () => {} });
  const radio = tuneRadio(mp3Url, { titles: true });
  const player = execa(ffmpeg.path, ['-v', 'verbose', '-i', mp3Url, '-f', 'f32le', 'pipe:1'], { encoding: 'buffer' });
  const titles = () => radio.heard().titles.map(({ text }) => text);
  await expect.poll(outputs).toMatchObject({ mp3Listeners: 2 });
  await expect.poll(titles).toHaveLength(1);
  publisher.title('From the organ');
  await expect.poll(titles).toHaveLength(2);
  await api('PUT', '/rooms/main/cue', { track });
  await expect.poll(titles, { timeout: 90_000 }).toHaveLength(4);
  await api('PUT', '/rooms/main/session', { track, playing: false });
  await expect.poll(() => radio.socket.destroyed).toBe(true);
  expect((await fetch(mp3Url)).status).toBe(409);

  const expected = ['Prière X: 主', 'From the organ', "God's 恩典',StreamUrl= 'x", 'From the organ'];
  expect(titles().slice(0, 4)).toEqual(expected.map((title) => `StreamTitle='${title}';`));
  expect(radio.head()).toMatch(/^HTTP\/1.1 200[\s\S]+audio\/mpeg[\s\S]+icy-name: Prière X: 主\r/);
  const sounding = songIn(await decode(radio.heard().sound), 0.02);
  const changes = [sounding.indexOf(true) * 0.02, sounding.lastIndexOf(true) * 0.02];
  for (const [index, change] of changes.entries()) {
    // A title waits for the next block, and those are 0.51 s apart.
    const lag = radio.heard().titles[2 + index].byte / 16_000 - change;
    expect(lag).toBeGreaterThan(-0.15);
    expect(lag).toBeLessThan(0.65);
  }

  const { stdout, stderr } = await player;
  const log = Buffer.from(stderr).toString();
  expect(log).toMatch(/Audio: mp3.*48000 Hz, stereo.*128 kb\/s/);
  expect(log).toContain(`StreamTitle: ${expected[2]}\n`);
  expect(log).not.toMatch(/for StreamUrl|Header missing|invalid/i);
  expect(songIn(new Float32Array(stdout.slice().buffer), 0.02).filter(Boolean).length * 0.02).toBeCloseTo(2, 0);
});

test('listeners share one encoder, are counted, outlive its death, and are cut off by a new passphrase', async () => {
  const { api, room, speak, outputs } = await quietRoom({ maxListeners: 2 });
  await speak();
  const { mp3Url } = await outputs();
  expect((await fetch(mp3Url, { method: 'HEAD' })).headers.get('Content-Type')).toBe('audio/mpeg');
  expect(await childrenOf(ENCODER)).toEqual([]);
  const [first, second] = [tuneRadio(mp3Url, { version: '1.1' }), tuneRadio(mp3Url)];
  await hearsVoice(first);
  expect(first.head()).not.toMatch(/chunked|icy-metaint/i);
  await expect.poll(room).toMatchObject({ listeners: 2 });
  expect((await fetch(mp3Url)).status).toBe(503);
  await api('POST', '/rooms/main/guest-link');
  const encoders = await childrenOf(ENCODER);
  expect(encoders).toHaveLength(1);
  process.kill(encoders[0], 'SIGKILL');
  await goesOn(second, 1.5);
  await hearsVoice(second);

  await api('PATCH', '/rooms/main', { passphrase: 'amen' });
  await expect.poll(() => first.socket.destroyed && second.socket.destroyed).toBe(true);
  await expect.poll(() => childrenOf(ENCODER)).toEqual([]);
  expect((await fetch(mp3Url)).status).toBe(401);
  const signed = tuneRadio((await outputs()).mp3Url);
  await hearsVoice(signed);
  await api('PATCH', '/rooms/main', { passphrase: 'selah' });
  await expect.poll(() => signed.socket.destroyed).toBe(true);
});

test('a radio keeps the waiting music on, rides over each change of broadcast, and is let go after the last', async () => {
  const clock = leapingClock();
  const { api, rooms, speak, outputs } = await quietRoom({ clock, room: { background: 'default' } });
  const radio = tuneRadio((await outputs()).mp3Url);
  // The first listener too is given sound from before it came.
  const cameAt = clock.now();
  await expect.poll(() => radio.seconds() - (clock.now() - cameAt)).toBeGreaterThan(1);
  const waiting = rooms.main.broadcast;
  // Unheard waiting music stops after 8 s.
  for (let leaps = 0; leaps < 3; leaps++) {
    clock.leap(3);
    await goesOn(radio, 3.3);
  }
  expect(rooms.main.broadcast).toBe(waiting);

  await api('PATCH', '/rooms/main', { lowBitrateAudio: true });
  await expect.poll(() => rooms.main.broadcast !== waiting && rooms.main.state).toBe('broadcast');
  await goesOn(radio, 1.5);
  await expect.poll(async () => levelOf(await lastSecond(radio))).toBeGreaterThan(-50);

  await api('POST', '/rooms/main/end');
  await goesOn(radio, 1);
  rooms.main.goLive();
  await speak();
  await hearsVoice(radio);
  await api('POST', '/rooms/main/end');
  await goesOn(radio, 1);
  clock.leap(10);
  await expect.poll(() => radio.socket.destroyed).toBe(true);
  expect(rooms.main.state).toBe('idle');
  await expect.poll(() => childrenOf(ENCODER)).toEqual([]);
});

test('deleting a room lets its radios go', async () => {
  const { api, base } = await serve();
  await api('POST', '/rooms', { name: 'Youth' });
  const radio = tuneRadio(`${base}/r/youth/live.mp3`);
  await goesOn(radio, 1);
  await api('DELETE', '/rooms/youth');
  await expect.poll(() => radio.socket.destroyed).toBe(true);
  await expect.poll(() => childrenOf(/ffmpeg/)).toEqual([]);
});
