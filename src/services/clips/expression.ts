import { createHash } from 'node:crypto';
import type { NamedFile } from '../../library/measure.ts';

/** A file whose content and true length are known. */
export interface MeasuredInput extends NamedFile {
  readonly op: 'recording';
  readonly hash: string;
  readonly samples: number;
  /** Its largest sample, if that is known. It shows when a limiter would have nothing to do. */
  readonly peak?: number;
}

/** A file or a URL that has not been looked at yet. */
export interface UnmeasuredInput {
  readonly op: 'input';
  readonly location: string;
}

/** A description of sound, as plain data. Lengths and positions are whole samples, so that no sum of them drifts. */
export type Expression = Readonly<
  | UnmeasuredInput
  | MeasuredInput
  | { op: 'silence'; samples: number }
  | { op: 'chords' }
  | { op: 'concat'; parts: readonly Expression[] }
  | { op: 'mix'; of: Expression; under: Expression }
  | { op: 'trim'; of: Expression; from: number; to: number }
  | { op: 'volume'; of: Expression; gain: number }
  | { op: 'fadeIn' | 'fadeOut'; of: Expression; samples: number }
  | { op: 'loop' | 'limit'; of: Expression }
>;

export function unmeasured({ location }: UnmeasuredInput): never {
  throw new Error(`Expected a measured expression, but ${location} is still an input`);
}

/** In samples; Infinity for sound that never ends. */
export function lengthOf(sound: Expression): number {
  switch (sound.op) {
    case 'input':
      return unmeasured(sound);
    case 'recording':
    case 'silence':
      return sound.samples;
    case 'chords':
    case 'loop':
      return Number.POSITIVE_INFINITY;
    case 'concat':
      return sound.parts.reduce((sum, part) => sum + lengthOf(part), 0);
    case 'trim':
      return Math.max(0, Math.min(sound.to, lengthOf(sound.of)) - sound.from);
    default:
      return lengthOf(sound.of);
  }
}

/** The same expression, with something else in the place of each input. */
export function replaceInputs(sound: Expression, replace: (input: UnmeasuredInput) => Expression): Expression {
  if (sound.op === 'input') return replace(sound);
  const inner = (part: Expression): Expression => replaceInputs(part, replace);
  if (sound.op === 'concat') return { ...sound, parts: sound.parts.map(inner) };
  if (sound.op === 'mix') return { ...sound, of: inner(sound.of), under: inner(sound.under) };
  return 'of' in sound ? { ...sound, of: inner(sound.of) } : sound;
}

export function hashText(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}

/** Fields of a recording that make no difference to its sound. */
const NOT_HASHED = new Set(['path', 'name', 'peak']);

/** Equal hashes mean equal sound. A recording counts by its content, not by its name or where it is kept. */
export function hashOf(sound: Expression): string {
  return hashText(JSON.stringify(sound, (key, value) => (NOT_HASHED.has(key) ? undefined : value)));
}
