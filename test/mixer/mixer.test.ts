import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { ffmpeg } from '../support/media.ts';
import { childrenOf, MIXER } from '../support/processes.ts';
import {
  levelOf,
  noise,
  part,
  peakOf,
  secondsOf,
  sharpestCorner,
  sine,
  synthesise,
  toneLevel,
  windows,
} from '../support/sound.ts';
import { musicOf, unpacedMixer } from './rig.ts';

const MUSIC = musicOf(sine(220, -20));
const VOICE = sine(1000, -20);
const musicLevels = (pcm, seconds = 0.1) => windows(pcm, seconds, (window) => toneLevel(window, 220));
const steepestStep = (levels) => Math.max(...levels.slice(1).map((level, i) => Math.abs(level - levels[i])));
const bundled = createRequire(import.meta.url)('@ffmpeg-installer/ffmpeg');

test.each([
  ['the usual', ffmpeg],
  ['the last-resort', bundled],
])('with %s ffmpeg, music ducks by 12 dB, stays down between sentences and comes back', async (_, binary) => {
  const { runTo, heard } = unpacedMixer(MUSIC, binary);
  const quiet = () => 0;
  await runTo(4, quiet);
  await runTo(6, VOICE);
  await runTo(7.8, quiet);
  await runTo(10, VOICE);
  await runTo(16, quiet);
  const mix = await heard();

  for (const level of musicLevels(part(mix, 2.2, 4))) expect(level).toBeCloseTo(-20, 0);
  for (const level of musicLevels(part(mix, 4.5, 12))) expect(level).toBeCloseTo(-32, 0);
  for (const level of musicLevels(part(mix, 14.3, 15.5))) expect(level).toBeCloseTo(-20, 0);
  expect(steepestStep(musicLevels(part(mix, 3, 15), 0.025))).toBeLessThan(2);
  expect(toneLevel(part(mix, 9.5, 9.55), 1000)).toBeCloseTo(-19, 0);
});

test('the music runs on while a publisher drops and returns', async () => {
  const { runTo, heard } = unpacedMixer(MUSIC);
  await runTo(4, VOICE);
  await runTo(9);
  await runTo(12, VOICE);
  const mix = await heard();
  expect(secondsOf(mix)).toBeGreaterThan(11.7);
  expect(Math.min(...musicLevels(part(mix, 2.1), 0.025))).toBeGreaterThan(-33);
  expect(toneLevel(part(mix, 8.3, 8.8), 220)).toBeCloseTo(-20, 0);
  expect(toneLevel(part(mix, 5, 8), 1000)).toBeLessThan(-70);
  expect(toneLevel(part(mix, 11, 11.05), 1000)).toBeCloseTo(-19, 0);
});

test('a server that stalls for half a second loses none of the voice', async () => {
  const { mixer, clock, runTo, heard } = unpacedMixer(null);
  await runTo(4, VOICE);
  const stalledAt = clock.now();
  clock.stall(0.5);
  // What was said meanwhile has yet to be read and decoded.
  clock.advance(0.1);
  mixer.desk.voiceOf('voice').push(synthesise(0.6, (time) => VOICE(stalledAt + time)));
  // Long enough to hold a tick, in which the mixer catches up.
  clock.advance(0.05);
  mixer.desk.voiceOf('voice').push(synthesise(0.05, (time) => VOICE(stalledAt + 0.6 + time)));
  await runTo(7, VOICE);
  expect(Math.min(...windows(part(await heard(), 3, 6.5), 0.02, levelOf))).toBeGreaterThan(-25);
});

test('a publisher that is gone after a stall holds the mix up for under a second', async () => {
  const { mixer, clock, runTo } = unpacedMixer(MUSIC);
  await runTo(4, VOICE);
  clock.stall(0.5);
  clock.advance(0.4);
  expect(mixer.mixedTo).toBeGreaterThan(clock.now() - 0.05);
});

test('each block is mixed as it falls due, even after a stall has put the timer out of step', async () => {
  const { mixer, clock, runTo } = unpacedMixer(null);
  await runTo(0.1);
  clock.stall(0.11);
  clock.advance(0);
  for (let milliseconds = 0; milliseconds < 100; milliseconds++) {
    clock.advance(0.001);
    expect(clock.now() - mixer.mixedTo).toBeLessThan(0.003);
  }
});

test('a broadcast fades in and out', async () => {
  const { mixer, runTo, heard } = unpacedMixer(MUSIC);
  await runTo(4);
  const faded = mixer.fadeOut();
  await runTo(6);
  await faded;
  const mix = await heard();
  const levels = windows(mix, 0.25);
  expect(levels[0]).toBeLessThan(-45);
  expect(levels.slice(0, 8)).toEqual(levels.slice(0, 8).sort((a, b) => a - b));
  expect(levels.slice(16, 22)).toEqual(levels.slice(16, 22).sort((a, b) => b - a));
  expect(levelOf(part(mix, 5.6))).toBeLessThan(-80);
});

test.each([
  ['noise', noise(-3)],
  ['a square wave', (time) => Math.sign(Math.sin(2 * Math.PI * 310 * time))],
])('peaks stay under -1 dBFS with bursts of %s over loud music', async (_, loud) => {
  const { runTo, heard } = unpacedMixer(musicOf(sine(110, -3)));
  const whisper = sine(500, -40);
  await runTo(3);
  await runTo(10, (time) => (time % 3.5 > 3 ? loud(time) : whisper(time)));
  const peak = peakOf(await heard());
  expect(peak).toBeLessThan(-1);
  expect(peak).toBeGreaterThan(-6);
});

test('new music crossfades in at an even loudness', async () => {
  const { mixer, runTo, heard } = unpacedMixer(MUSIC);
  await runTo(3);
  mixer.changeMusic(musicOf(sine(550, -20)));
  await runTo(7);
  const mix = await heard();
  for (const level of windows(part(mix, 2.5, 6.5), 0.1)) expect(level).toBeCloseTo(-20, 0);
  for (const hertz of [220, 550]) expect(toneLevel(part(mix, 3.9, 4.2), hertz)).toBeGreaterThan(-25);
  expect(toneLevel(part(mix, 5.5, 6.5), 220)).toBeLessThan(-70);
});

test('music that breaks is started again, and music that cannot be opened gives way to the pad', async () => {
  let opened = 0;
  const { runTo, heard } = unpacedMixer(async function* () {
    if (++opened > 2) throw new Error('the file is gone');
    let seconds = 0;
    for await (const pcm of MUSIC()) {
      if (++seconds > 10) throw new Error('the decoder was killed');
      yield pcm;
    }
  });
  await runTo(14);
  const mix = await heard();
  expect(opened).toBe(3);
  expect(Math.min(...windows(part(mix, 2), 0.5))).toBeGreaterThan(-30);
  expect(toneLevel(part(mix, 12, 13), 293.66)).toBeGreaterThan(-35);
});

test('the pad stands in for music that is slow to start, or to start again', async () => {
  const gates = [];
  const { clock, runTo, heard } = unpacedMixer(async function* (signal) {
    await new Promise((resolve) => signal.addEventListener('abort', gates[gates.push(resolve) - 1]));
    for (let second = 0; second < 12; second++) yield synthesise(1, sine(3000, -20));
    throw new Error('the decoder was killed');
  });
  // The mixer gives its first music a second, in which it makes nothing.
  clock.advance(1.2);
  await runTo(4);
  gates[0]();
  await runTo(19);
  gates[1]();
  await runTo(23);
  const mix = await heard();
  expect(Math.min(...windows(part(mix, 2), 0.05))).toBeGreaterThan(-40);
  expect([3, 8, 18, 22].map((time) => toneLevel(part(mix, time, time + 0.5), 3000) > -23)).toEqual([
    false,
    true,
    false,
    true,
  ]);
});

test.each(['SIGKILL', 'SIGSTOP'])('after %s, another ffmpeg takes up with no gap and no click', async (signal) => {
  const { mixer, clock, runTo, heard } = unpacedMixer(MUSIC);
  await runTo(4);
  const [first] = await childrenOf(MIXER);
  process.kill(first, signal);
  await childrenOf(MIXER);
  if (signal === 'SIGSTOP') clock.advance(1.4);
  await runTo(7);
  await expect.poll(() => childrenOf(MIXER)).toEqual([expect.toSatisfy((pid) => pid !== first)]);

  const mix = part(await heard(), 3);
  for (const level of musicLevels(mix, 0.025)) expect(level).toBeCloseTo(-20, 0);
  expect(sharpestCorner(mix)).toBeLessThan(0.002);
  await mixer.close();
  expect([await childrenOf(MIXER), clock.pending()]).toEqual([[], 0]);
});
