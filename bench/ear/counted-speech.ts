// Speech that can be counted in a hall's recording: each "word" is a tone of its own, in sentences of five.
import { fromDecibels } from '../../src/audio/pcm.ts';
import { RATE } from './hall.ts';

export const SPEECH = { words: 40, seconds: 22 };
const WORD = { seconds: 0.3, everySeconds: 0.4, lowestHertz: 1500, stepHertz: 50 };
const SENTENCE = { words: 5, everySeconds: 2.7 };
/** A word that has lost a third of its length is lost. */
const WHOLE_WORD_SECONDS = 0.21;
const WINDOW = { samples: RATE / 10, step: RATE / 40 };
const QUIETEST_AMPLITUDE = fromDecibels(-32);

/** The speech as an ffmpeg source. */
export function speechSource(): string {
  const inSentence = `mod(t,${SENTENCE.everySeconds})`;
  const inWord = `mod(${inSentence},${WORD.everySeconds})`;
  const nth = `floor(${inSentence}/${WORD.everySeconds})`;
  const word = `(${SENTENCE.words}*floor(t/${SENTENCE.everySeconds})+${nth})`;
  const level = `0.2*lt(${nth},${SENTENCE.words})*lt(${word},${SPEECH.words})*clip(100*min(${inWord},${WORD.seconds}-${inWord}),0,1)`;
  return `aevalsrc='${level}*sin(2*PI*(${WORD.lowestHertz}+${WORD.stepHertz}*${word})*t)':s=48000:d=${SPEECH.seconds}`;
}

/** For how many seconds a tone sounds in a recording. */
function secondsOfTone(sound: Float32Array, hertz: number): number {
  const windowed = (wave: (angle: number) => number): Float32Array =>
    Float32Array.from({ length: WINDOW.samples }, (_, i) => {
      return (1 - Math.cos((2 * Math.PI * i) / WINDOW.samples)) * wave((2 * Math.PI * hertz * i) / RATE);
    });
  const waves = [windowed(Math.cos), windowed(Math.sin)];
  let windows = 0;
  for (let at = 0; at + WINDOW.samples <= sound.length; at += WINDOW.step) {
    const sums = waves.map((wave) => wave.reduce((sum, value, i) => sum + value * (sound[at + i] ?? 0), 0));
    if ((2 * Math.hypot(...sums)) / WINDOW.samples > QUIETEST_AMPLITUDE) windows++;
  }
  return (windows * WINDOW.step) / RATE;
}

export function lostWords(sound: Float32Array): number[] {
  const words = Array.from({ length: SPEECH.words }, (_, word) => word);
  return words.filter((word) => secondsOfTone(sound, WORD.lowestHertz + WORD.stepHertz * word) < WHOLE_WORD_SECONDS);
}
