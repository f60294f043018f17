// A check that cannot fail proves nothing.
import { expect, test } from 'vitest';
import { runFaults } from '../../../bench/faults/engine.ts';
import { noiseFile } from '../../../bench/faults/host.ts';
import { MOMENT_SECONDS, silenceIn } from '../../../bench/faults/silence.ts';
import { lostAmong, wholeWordsIn } from '../../../bench/faults/words.ts';

/** Makes the room silent for this long, by its faders. */
const hush = (seconds) => async (rig) => {
  const mute = (muted) => rig.api('PATCH', '/rooms/main/desk', { voice: { muted }, background: { muted } });
  await mute(true);
  await rig.hear('it is silent', seconds, ({ sounding }) => !sounding);
  await mute(false);
};

async function loseAndLeak({ host, api, random, subject }) {
  await api('DELETE', `/tracks/${await host.upload(noiseFile(1, random))}`);
  process.kill(subject.server.pid, 'SIGUSR2');
  await expect.poll(() => subject.running(/^cat/)).toHaveLength(2);
}

test.skipIf(process.platform !== 'linux')(
  'on Linux, the run finds silence, lost words, a lost upload and each kind of leak',
  async () => {
    const faults = [
      { name: 'a gap', kind: 'source', inflict: hush(0.1) },
      { name: 'a long gap', kind: 'encoder', inflict: hush(2.1) },
      { name: 'carelessness', kind: 'surroundings', inflict: loseAndLeak },
      { name: 'a slow return', kind: 'restart', inflict: hush(5.1) },
    ];
    const preload = new URL('leaky.mjs', import.meta.url).href;
    const { failures } = await runFaults({ seed: 1, seconds: 0, paced: false, faults, preload, leakSeconds: 1 });
    for (const failure of [
      /^a gap: [\d.]+ s of silence, of 0 s/,
      /^a long gap: [\d.]+ s of silence, of 2 s/,
      /^a long gap: words lost: \d+, of none/,
      /^a slow return: [\d.]+ s of silence, of 5 s/,
      /^before any restart: lost \/tracks\/\w+\/file/,
      /^a process leaked: .*cat/,
      /^a descriptor leaked/,
      /^memory leaked/,
    ]) {
      expect(failures).toContainEqual(expect.stringMatching(failure));
    }
  },
);

const sound = (from, count, more = {}) =>
  Array.from({ length: count }, (_, i) => ({ stream: 'a', at: from + i * MOMENT_SECONDS, sounding: true, ...more }));
/** 375 moments are 16 s. */
const FIRST = sound(0, 375);

test.each([
  ['unbroken sound', sound(16, 10), 0, 0],
  ['silent sound', sound(16, 375, { sounding: false }), 16, 16],
  ['a hole in the timestamps', sound(19, 10), 3, 3],
  ['sound that came late', sound(16, 375, { late: true }), 0, 16],
  ['a new stream, 6 s after the server is back', sound(26, 10, { stream: 'b' }), 0, 6],
  ['a new stream that was due before the server was back', sound(18, 375, { stream: 'b', late: true }), 0, 14],
])('%s is so much silence in the media, and in real time', (_, after, inMedia, inRealTime) => {
  expect([silenceIn([...FIRST, ...after]), silenceIn([...FIRST, ...after], 20)]).toEqual([inMedia, inRealTime]);
});

const said = (word, count = 9) => Array.from({ length: count }, () => ({ word }));

test.each([
  ['words that go round', [said(62), said(63), said(0)], 0],
  ['a word that a stall splits', [said(1), said(2, 4), said(undefined, 70), said(2, 4), said(3)], 0],
  ['half a word', [said(1), said(2, 4), said(3)], 1],
  ['a jump', [said(62), said(2)], 3],
])('%s: so many are lost', (_, moments, lost) => {
  expect(lostAmong(wholeWordsIn(moments.flat()))).toBe(lost);
});
