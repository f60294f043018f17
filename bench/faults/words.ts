// Speech that can be counted: each "word" is a tone of its own, and they go round in order.
import { CHANNELS, fromDecibels, type Pcm, SAMPLE_RATE, sampleCount } from '../../src/audio/pcm.ts';
import { MOMENT_SECONDS, type Moment } from './silence.ts';

const WORDS = { count: 64, everySeconds: 0.5, seconds: 0.4, lowestHertz: 3000, stepHertz: 75, amplitude: 0.1 };
export const ROUND_OF_WORDS_SECONDS = WORDS.count * WORDS.everySeconds;
/** A word with less than this is lost. Catching up may take an eighth of one, and its ends fall between moments. */
export const WHOLE_WORD_SECONDS = 0.25;
const QUIETEST_AMPLITUDE = fromDecibels(-34);

/** The words as an expression for ffmpeg's `aevalsrc`, each faded in and out over 10 ms. */
export function wordsExpression(): string {
  const into = `mod(t,${WORDS.everySeconds})`;
  const hertz = `(${WORDS.lowestHertz}+${WORDS.stepHertz}*floor(t/${WORDS.everySeconds}))`;
  return `${WORDS.amplitude}*clip(100*min(${into},${WORDS.seconds}-${into}),0,1)*sin(2*PI*${hertz}*t)`;
}

/** In the left channel, by Goertzel's method. */
function amplitudeAt(pcm: Pcm, hertz: number): number {
  const factor = 2 * Math.cos((2 * Math.PI * hertz) / SAMPLE_RATE);
  let last = 0;
  let before = 0;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    const next = (pcm[i] ?? 0) + factor * last - before;
    before = last;
    last = next;
  }
  return (2 * Math.sqrt(last ** 2 + before ** 2 - factor * last * before)) / sampleCount(pcm);
}

/** The word that is sounding in a moment, if any. */
export function wordIn(pcm: Pcm): number | undefined {
  const hertz = Array.from({ length: WORDS.count }, (_, word) => WORDS.lowestHertz + WORDS.stepHertz * word);
  const amplitudes = hertz.map((one) => amplitudeAt(pcm, one));
  const loudest = Math.max(...amplitudes);
  return loudest > QUIETEST_AMPLITUDE ? amplitudes.indexOf(loudest) : undefined;
}

/** The words that were heard whole, in order. One that a gap splits in two counts if its halves add up. */
export function wholeWordsIn(moments: readonly Pick<Moment, 'word'>[]): number[] {
  const whole: number[] = [];
  const heard = new Map<number, number>();
  for (const { word } of moments) {
    if (word === undefined || word === whole.at(-1)) continue;
    const seconds = (heard.get(word) ?? 0) + MOMENT_SECONDS;
    heard.set(word, seconds);
    if (seconds < WHOLE_WORD_SECONDS) continue;
    whole.push(word);
    heard.clear();
  }
  return whole;
}

/** How many words are missing between the first of these and the last. One out of order counts as a round lost. */
export function lostAmong(words: readonly number[]): number {
  return words.slice(1).reduce((lost, word, i) => lost + ((word - (words[i] ?? 0) - 1 + WORDS.count) % WORDS.count), 0);
}
