import { EvensongError } from '../../base/errors.ts';
import type { Credits } from '../../contract/words-text.ts';

/** Shown from `start` seconds into the track, until `end` or else the next cue. */
export interface TimedLine {
  start: number;
  end?: number;
  /** The name of the verse that this line begins. */
  label?: string;
  text: string;
  translation?: string;
}

export interface Verse {
  label?: string;
  text: string;
  translation?: string;
}

/** Timed words are cues, in order of time; untimed words are verses. Every text is plain text, never markup. */
export interface Words extends Credits {
  cues: TimedLine[];
  verses: Verse[];
  language?: string;
  translationLanguage?: string;
}

/** Words travel to every listener's phone, so they stay small. */
export const WORD_LIMITS = {
  bytes: 1_048_576,
  lines: 50_000,
  entries: 5000,
  characters: 300_000,
  lineLength: 10_000,
} as const;

export function overWordLimit(what: string): EvensongError {
  return new EvensongError('too-large', `The file has more than ${what}. Split it across several tracks.`);
}

/** Repeats multiply a small file, so readers that expand them check the count as they go. */
export function checkCount(entries: number): void {
  if (entries > WORD_LIMITS.entries) throw overWordLimit(`${WORD_LIMITS.entries} timed lines or verses`);
}
