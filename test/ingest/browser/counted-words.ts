// Speech that can be counted: each "word" is a tone of its own.
import { secondsOf, toneLevel, windows } from '../../support/sound.ts';

export const WORD = { seconds: 0.3, every: 0.4, firstHertz: 800, stepHertz: 100 };
export const firstWords = (count) => Array.from({ length: count }, (_, word) => word);

const hertzOf = (word) => WORD.firstHertz + WORD.stepHertz * word;

/** A lavfi source. */
export const spokenWords = (count) =>
  `aevalsrc='0.2*sin(2*PI*t*(${WORD.firstHertz}+${WORD.stepHertz}*floor(t/${WORD.every})))*lt(mod(t,${WORD.every}),${WORD.seconds})':s=48000:d=${count * WORD.every}`;

function wordOf(pcm) {
  let crossings = 0;
  for (let i = 2; i < pcm.length; i += 2) if (pcm[i] > 0 !== pcm[i - 2] > 0) crossings++;
  const word = Math.abs(Math.round((crossings / 2 / secondsOf(pcm) - WORD.firstHertz) / WORD.stepHertz));
  return toneLevel(pcm, hertzOf(word)) > -35 ? word : undefined;
}

/** The words in the order heard. One that is much cut is left out, and one that is partly repeated is given twice. */
export function wordsIn(pcm) {
  const step = 0.025;
  const runs = [];
  for (const word of windows(pcm, step, wordOf)) {
    if (word === undefined) continue;
    if (runs.at(-1)?.word !== word) runs.push({ word, seconds: 0 });
    runs.at(-1).seconds += step;
  }
  return runs.flatMap(({ word, seconds }) => (seconds < 0.21 ? [] : seconds > 0.39 ? [word, word] : [word]));
}
