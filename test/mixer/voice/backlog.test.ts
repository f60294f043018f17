import fc from 'fast-check';
import { expect, test } from 'vitest';
import { join, levelOf, part, secondsOf, sharpestCorner, sine, synthesise, windows } from '../../support/sound.ts';
import { hear, pitchOf, sentences, stalling, VOCABULARY, wordsIn } from './link.ts';

const inOrder = (count) => Array.from({ length: count }, (_, index) => index % VOCABULARY);
const soundingSeconds = (pcm) => windows(pcm, 0.01).filter((level) => level > -50).length / 100;

test('whatever the stalls and bursts, the words that come out are the words that went in, in order', () => {
  const speech = sentences(40);
  const seconds = (max) => fc.integer({ min: 0, max: max * 100 }).map((hundredths) => hundredths / 100);
  const stalls = fc
    .array(fc.tuple(seconds(22), fc.oneof(seconds(1), seconds(5), seconds(30))), { minLength: 1, maxLength: 8 })
    .map((list) => list.toSorted(([a], [b]) => a - b))
    .filter((list) => list.reduce((sum, [, length]) => sum + length, 0) <= 30);
  fc.assert(
    fc.property(stalls, fc.constantFrom(0.02, 0.1, 0.5), fc.constantFrom(0, 2.5), (list, burst, inHand) => {
      const arrival = (due) => stalling(list)(Math.ceil(due / burst) * burst);
      const stalled = list.reduce((sum, [, length]) => sum + length, 0);
      const { voice, heard } = hear(speech, { seconds: 24 + stalled + 2 * inHand + list.length, arrival, inHand });
      const words = wordsIn(heard);
      expect(words.map(({ word }) => word)).toEqual(inOrder(40));
      expect(Math.min(...words.map((word) => word.seconds))).toBeGreaterThan(0.2);
      expect(voice.overflowed).toBe(false);
    }),
    { numRuns: 16, examples: [[[[3, 30]], 0.02, 2.5]] },
  );
});

test('3 s of backlog is worked off within 30 s of speech with no pause at all, with no click or change of pitch', () => {
  // A vowel that swells with each syllable, as a steady tone would be taken for noise.
  const vowel = synthesise(45, (time) => (0.65 + 0.35 * Math.sin(25 * time)) * sine(130, -20)(time));
  let [worst, clearAt] = [0, 0];
  const each = (voice, now) => {
    worst = Math.max(worst, voice.backlogSeconds);
    if (voice.backlogSeconds > 0.05) clearAt = now;
  };
  const { heard } = hear(vowel, { seconds: 42, arrival: stalling([[5, 3]]), each });
  expect(worst).toBeCloseTo(3, 0);
  expect(clearAt - 8).toSatisfy((seconds) => seconds > 10 && seconds < 30);
  const hurried = part(heard, 9, 38);
  expect(sharpestCorner(hurried)).toBeLessThan(0.001);
  const cents = windows(hurried, 0.5, (pcm) => Math.abs(1200 * Math.log2(pitchOf(pcm) / 130)));
  expect(Math.max(...cents)).toBeLessThan(5);
});

test('music is never hurried, and catches up in the silence after it', () => {
  const hymn = synthesise(40, (time) => (time < 20 ? sine(330, -20)(time) : 0));
  const backlogs = [];
  const each = (voice, now) => {
    backlogs[Math.floor(now)] = voice.backlogSeconds;
  };
  const { heard } = hear(hymn, { seconds: 32, arrival: stalling([[5, 3]]), kind: 'music', each });
  expect(soundingSeconds(heard)).toBeCloseTo(20, 1);
  expect(backlogs[21]).toBeGreaterThan(2.7);
  expect(backlogs[30]).toBe(0);
});

test('with 2.5 s in hand, a stall of 2 s is not heard at all', () => {
  const speech = sentences(30);
  const [steady, stalled] = [[], [[8, 2]]].map(
    (stalls) => hear(speech, { seconds: 20, arrival: stalling(stalls), inHand: 2.5 }).heard,
  );
  const starts = (pcm) =>
    windows(pcm, 0.005).flatMap((level, i, all) => (level > -40 && !(all[i - 1] > -40) ? [i * 0.005] : []));
  expect(starts(steady)).toHaveLength(30);
  expect(starts(stalled)).toEqual(starts(steady).map((at) => expect.closeTo(at, 1.7)));
});

test('what the host does during a backlog happens at the word they were saying', () => {
  const at = 8.65;
  const speech = sentences(30);
  let [asked, doneAt] = [false, 0];
  let present = 0;
  const each = (voice, now) => {
    present = now;
    if (asked || now < at) return;
    asked = true;
    voice.afterPlaying(() => {
      doneAt = present;
    });
  };
  const { heard } = hear(speech, { seconds: 20, arrival: stalling([[5, 3]]), each });
  expect(doneAt).toBeGreaterThan(at + 1);
  expect(wordsIn(part(heard, 0, doneAt)).length).toBe(wordsIn(part(speech, 0, at)).length);
});

test('when it is finished, it says how long the last word needs, and that word is then heard', () => {
  let endsAt = 0;
  const each = (voice, now) => {
    if (now > 11.5) endsAt ||= now + voice.finish();
  };
  const { heard } = hear(sentences(20), { seconds: 25, arrival: stalling([[3, 8]]), each });
  expect(wordsIn(part(heard, 0, endsAt)).map(({ word }) => word)).toEqual(inOrder(20));
  expect(levelOf(part(heard, endsAt - 0.6, endsAt))).toBeGreaterThan(-40);
  expect(secondsOf(heard)).toBeGreaterThan(endsAt);
});

test.each([
  [1.015, []],
  [1.005, [[5, 1]]],
])('music from a clock at %f times ours gathers no backlog, and is put in tune', (speed, stalls) => {
  const second = synthesise(1, sine(200, -20));
  const arrival = (due) => stalling(stalls)(due / speed);
  const hymn = join(Array.from({ length: 130 }, () => second));
  const { voice, heard } = hear(hymn, { seconds: 120, arrival, kind: 'music' });
  expect(voice.backlogSeconds).toBeLessThan(stalls.length + 0.15);
  expect(Math.abs(1200 * Math.log2(pitchOf(part(heard, 110)) / 200 / speed))).toBeLessThan(4);
});
