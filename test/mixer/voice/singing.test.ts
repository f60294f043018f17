import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SingingClock } from '../../../src/ingest/browser/singing-clock.ts';
import { Cue } from '../../../src/mixer/cue.ts';
import { Desk } from '../../../src/mixer/desk.ts';
import { delayOfBeeps } from '../../../web/studio/audio/sound-check.ts';
import { join, levelOf, noise, part, random, sine, synthesise } from '../../support/sound.ts';
import { musicOf } from '../rig.ts';

const BLOCK = { samples: 2048, seconds: 2048 / 48_000 };
/** A note for the first half of each second. */
const song = (time) => (time % 1 < 0.5 ? sine(440, -20)(time) : 0);

function onsets(pcm) {
  const found = [];
  for (let i = 0, quiet = 0; i < pcm.length; i += 2) {
    if (Math.abs(pcm[i]) > 0.02 && quiet > 9600) found.push(i / 96_000);
    quiet = Math.abs(pcm[i]) > 0.02 ? 0 : quiet + 1;
  }
  return found;
}

/** A singer who sings exactly what they hear, `delay` and up to `jitter` away, on a clock that is `drift` fast. */
async function singAlong({ seed, delay, jitter, drift }, seconds) {
  const desk = new Desk({ read: (samples) => new Float32Array(2 * samples) });
  const voice = desk.voiceOf('voice');
  voice.kind = 'music';
  desk.hasSinger = true;
  const cue = new Cue(musicOf(song), seconds, () => {});
  const next = random(seed);
  const heard = { voice: [], music: [] };
  const onTheWay = [];
  for (let block = 0; block * BLOCK.seconds < seconds; block++) {
    const at = block * BLOCK.seconds;
    if (block % 20 === 0) await new Promise(setImmediate);
    if (block === 50) desk.play(cue);
    const stems = desk.read(BLOCK.samples, { at, behind: 0 });
    heard.voice.push(stems.voice);
    heard.music.push(stems.music);
    const { music, songAt } = stems.forSingers;
    const extra = Math.floor((block + 1) * BLOCK.samples * drift) - Math.floor(block * BLOCK.samples * drift);
    const pcm = join([music, music.subarray(music.length - 2 * extra)]);
    onTheWay.push({ pcm, sungAt: songAt + BLOCK.seconds, due: at + delay + jitter * next() });
    while (onTheWay[0]?.due <= at) {
      const piece = onTheWay.shift();
      voice.push(piece.pcm);
      voice.keepTime(piece.sungAt - (at + BLOCK.seconds));
    }
  }
  await cue.close();
  return { voice: join(heard.voice), music: join(heard.music) };
}

test('a singer is mixed with the song from its first note, whatever their link and clock, and it does not duck', async () => {
  const between = (min, max) => fc.integer({ min: 0, max: 100 }).map((step) => min + ((max - min) * step) / 100);
  const singers = fc.record({
    seed: fc.nat(),
    delay: between(0.15, 0.7),
    jitter: between(0, 0.1),
    drift: between(0, 1e-3),
  });
  await fc.assert(
    fc.asyncProperty(singers, async (singer) => {
      const { voice, music } = await singAlong(singer, 30);
      const [sung, played] = [onsets(voice), onsets(music)];
      expect([sung.length, played.length > 25]).toEqual([played.length, true]);
      expect(Math.max(...sung.map((time, note) => Math.abs(time - played[note])))).toBeLessThan(0.01);
      expect(levelOf(part(music, played[20], played[20] + 0.4))).toBeCloseTo(-20, 0);
    }),
    { numRuns: 4, seed: 1 },
  );
});

test('a recording’s samples are placed rightly though its recorder holds some back, and its clock drifts', () => {
  const clock = new SingingClock();
  const next = random();
  let placed = 0;
  // In ten minutes, a microphone that is 0.02% slow gives 120 ms too little.
  for (let piece = 1; piece <= 10_000; piece++) {
    const recordedSeconds = piece * 0.06 * 1.0002 + 0.07 + 0.03 * next();
    clock.take({ recordedSeconds, sungAt: 5000 + recordedSeconds });
    placed = clock.place(0.06);
  }
  expect(Math.abs(placed - (5000 + 600 * 1.0002))).toBeLessThan(0.005);
});

test('the sound check finds how late its beeps come, and finds nothing in noise alone', () => {
  const dueAt = [0.5, 1.4, 2.45, 3.4, 4.5];
  const recording = (level) => {
    const hiss = noise(-40);
    const isBeep = (time) => dueAt.some((due) => time >= due + 0.23 && time < due + 0.27);
    const stereo = synthesise(5.5, (time) => hiss() + (isBeep(time) ? sine(1500, level)(time) : 0));
    return stereo.filter((_, i) => i % 12 === 0);
  };
  expect(Math.abs(delayOfBeeps(recording(-35), 8000, dueAt) - 230)).toBeLessThan(4);
  expect(delayOfBeeps(recording(-120), 8000, dueAt)).toBeUndefined();
});

test('a song that is skipped is still played up to where the headphones had got', async () => {
  const cue = new Cue(musicOf(sine(440, -20)), 60, () => {});
  await new Promise(setImmediate);
  const read = () => cue.read(BLOCK.samples, 0, 30);
  for (let block = 0; block < 60; block++) read();
  const heardTo = cue.position + cue.stopAsHeard(0.1);
  expect([heardTo, cue.peek(BLOCK.samples, 0)]).toEqual([expect.closeTo(2.56), undefined]);
  while (!cue.over) read();
  expect(cue.position - heardTo).toBeCloseTo(0.1, 1);
  await cue.close();
});
