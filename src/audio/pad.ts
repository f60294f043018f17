import { CHANNELS, type Pcm, SAMPLE_RATE, silentPcm, slice, toSamples } from './pcm.ts';

/**
 * Open voicings in D major, as MIDI notes, each a step or two from the last. Every chord shares tones with its
 * neighbours, so that they are consonant while they overlap.
 */
const CHORDS = {
  D: [50, 57, 62, 66, 69],
  Dadd9: [50, 57, 64, 66, 74],
  DoverF: [42, 57, 62, 64, 69],
  Em7: [40, 55, 59, 62, 71],
  G: [43, 55, 59, 62, 69],
  Gmaj7: [43, 50, 59, 66, 71],
  Asus: [45, 57, 62, 64, 69],
  Bm7: [47, 54, 62, 66, 69],
} as const;

/** Seven phrases of four chords. Each note's swell has another period, so the sound does not repeat within an hour. */
const PROGRESSION: readonly (keyof typeof CHORDS)[] = [
  ...(['D', 'G', 'Bm7', 'Asus'] as const),
  ...(['Dadd9', 'DoverF', 'Gmaj7', 'Asus'] as const),
  ...(['Bm7', 'G', 'D', 'Asus'] as const),
  ...(['Em7', 'DoverF', 'G', 'Asus'] as const),
  ...(['D', 'Bm7', 'Gmaj7', 'G'] as const),
  ...(['DoverF', 'Em7', 'Bm7', 'Gmaj7'] as const),
  ...(['Dadd9', 'G', 'Em7', 'Asus'] as const),
];

const CHORD_SECONDS = 13;
const CHANGE_SECONDS = 5;
const NOTE_GAIN = 0.05;
/** The pad is made in pieces of this length. Each note's gain is worked out once a piece, and is linear within it. */
const PIECE = toSamples(0.1);
const TABLE_SIZE = 1 << 14;
/** Strong enough overtones to carry on a phone's speaker, falling fast enough to stay soft. */
const OVERTONES = [1, 0.42, 0.2, 0.09, 0.04, 0.018];

function waveTable(): Float32Array {
  return Float32Array.from({ length: TABLE_SIZE }, (_, i) =>
    OVERTONES.reduce((sum, level, n) => sum + level * Math.sin((2 * Math.PI * (n + 1) * i) / TABLE_SIZE + n * n), 0),
  );
}

function chordAt(index: number): readonly number[] {
  return CHORDS[PROGRESSION[Math.max(0, index) % PROGRESSION.length] ?? 'D'];
}

/** How loud a note is at a moment: its share of the chord change, times a slow swell of its own. */
function gainOf(note: number, seconds: number): number {
  const index = Math.floor(seconds / CHORD_SECONDS);
  const change = Math.sin((Math.PI / 2) * Math.min(1, (seconds % CHORD_SECONDS) / CHANGE_SECONDS)) ** 2;
  const share = (chordAt(index).includes(note) ? change : 0) + (chordAt(index - 1).includes(note) ? 1 - change : 0);
  const swell = 1 + 0.22 * Math.sin((2 * Math.PI * seconds) / (7 + ((note * 3.7) % 11)) + note);
  return NOTE_GAIN * Math.sin((Math.PI / 2) * share) * swell * 2 ** ((57 - note) / 60);
}

/** Each ear hears the note with a quieter twin a few cents away, which makes it shimmer without ever cancelling. */
function addNote(pcm: Pcm, table: Float32Array, note: number, firstSample: number): void {
  const hertz = 440 * 2 ** ((note - 69) / 12);
  const beat = 0.11 + ((note * 0.37) % 0.23);
  // Phases are 32-bit fractions of a turn, so they wrap by themselves.
  const stepOf = (frequency: number): number => Math.round((frequency / SAMPLE_RATE) * 2 ** 32);
  const [mainStep, leftStep, rightStep] = [stepOf(hertz), stepOf(hertz + beat), stepOf(hertz - 1.3 * beat)];
  let main = Math.imul(mainStep, firstSample);
  let left = Math.imul(leftStep, firstSample) + (note << 27);
  let right = Math.imul(rightStep, firstSample) + (note << 28);
  let gain = gainOf(note, firstSample / SAMPLE_RATE);
  const slope = (gainOf(note, (firstSample + PIECE) / SAMPLE_RATE) - gain) / PIECE;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    const centre = table[main >>> 18] ?? 0;
    pcm[i] = (pcm[i] ?? 0) + gain * (centre + 0.3 * (table[left >>> 18] ?? 0));
    pcm[i + 1] = (pcm[i + 1] ?? 0) + gain * (centre + 0.3 * (table[right >>> 18] ?? 0));
    main = (main + mainStep) | 0;
    left = (left + leftStep) | 0;
    right = (right + rightStep) | 0;
    gain += slope;
  }
}

/** The default background: an endless, slowly moving chord pad at about -20 LUFS. It is the same every time. */
export function chordPad(): AsyncGenerator<Pcm> {
  return chordPadFrom(0);
}

/** The pad from the sample `from` on. */
export async function* chordPadFrom(from: number): AsyncGenerator<Pcm> {
  const table = waveTable();
  for (let sample = from - (from % PIECE); ; sample += PIECE) {
    const pcm = silentPcm(PIECE);
    const index = Math.floor(sample / SAMPLE_RATE / CHORD_SECONDS);
    const changing = (sample / SAMPLE_RATE) % CHORD_SECONDS < CHANGE_SECONDS;
    for (const note of new Set([...chordAt(index), ...(changing ? chordAt(index - 1) : [])])) {
      addNote(pcm, table, note, sample);
    }
    yield slice(pcm, Math.max(0, from - sample));
  }
}
