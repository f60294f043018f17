// Sends sound to a `Voice` over a link that stalls, unpaced, and reads back what a listener would make of it.
import { Voice } from '../../../src/mixer/voice/voice.ts';
import { join, levelOf, part, secondsOf, synthesise, windows } from '../../support/sound.ts';

const PACKET = 1024 / 48_000;
const WORD_SECONDS = 0.3;
/** Words are tones, and this many in a row all differ. */
export const VOCABULARY = 16;
const hertzOf = (word) => 400 + 100 * (word % VOCABULARY);

/** Words in sentences of five, with the `pause` after each sentence. */
export function sentences(count, pause = 0.7) {
  const word = (index) =>
    synthesise(WORD_SECONDS + 0.1, (time) => {
      const envelope = Math.max(0, Math.min(1, time / 0.01, (WORD_SECONDS - time) / 0.01));
      return 0.2 * envelope * Math.sin(2 * Math.PI * hertzOf(index) * time);
    });
  const words = Array.from({ length: VOCABULARY }, (_, index) => word(index));
  const rest = synthesise(pause, () => 0);
  return join(Array.from({ length: count }, (_, i) => [words[i % VOCABULARY], ...(i % 5 === 4 ? [rest] : [])]).flat());
}

/** From the first and last rising zero crossings of the left channel. */
export function pitchOf(pcm) {
  const crossings = [];
  for (let i = 2; i < pcm.length; i += 2) {
    if (pcm[i - 2] < 0 && pcm[i] >= 0) crossings.push(i / 2 - pcm[i] / (pcm[i] - pcm[i - 2]));
  }
  return (48_000 * (crossings.length - 1)) / (crossings.at(-1) - crossings[0]);
}

/** The words in order, each with how long it sounds. A word that a gap has split counts once. */
export function wordsIn(pcm) {
  const words = [];
  for (const hertz of windows(pcm, 0.01, (piece) => (levelOf(piece) > -40 ? pitchOf(piece) : Number.NaN))) {
    const word = Math.round((hertz - 400) / 100);
    if (!(Math.abs(hertz - hertzOf(word)) < 15)) continue;
    if (words.at(-1)?.word !== word) words.push({ word: word + 0, seconds: 0 });
    words.at(-1).seconds += 0.01;
  }
  return words.filter(({ seconds }) => seconds > 0.025);
}

/** When a packet that was due at some time arrives, if nothing passes during each `[from, seconds]`. */
export const stalling = (stalls) => (due) =>
  stalls.reduce((at, [from, seconds]) => (at >= from && at < from + seconds ? from + seconds : at), due);

/** `sound` is followed by silence. `each` is called before every block. */
export function hear(sound, { seconds, arrival, kind = 'speech', inHand = 0, each = (_voice, _now) => {} }) {
  const voice = new Voice();
  voice.kind = kind;
  voice.keepInHand(inHand);
  const blocks = [];
  let sent = 0;
  for (let now = PACKET / 3; now < seconds; now += 2 * PACKET) {
    for (; arrival((sent + 1) * PACKET) <= now; sent++) {
      const packet = new Float32Array(2048);
      if (sent * PACKET < secondsOf(sound)) packet.set(part(sound, sent * PACKET, (sent + 1) * PACKET));
      voice.push(packet);
    }
    each(voice, now);
    blocks.push(voice.read(2048));
  }
  return { voice, heard: join(blocks) };
}
