import { AAC_BITRATE, type AacFrame, FRAME_SAMPLES, frameReader, RUN_UP_FRAMES } from '../../audio/aac.ts';
import { encodeFilteredFile, encodeFrames } from '../../ffmpeg/encode.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import { type Expression, hashOf, hashText, lengthOf } from '../clips/expression.ts';
import { filterChainOf } from '../clips/filter-chain.ts';
import { play } from '../clips/play.ts';
import { exactly } from '../clips/streams.ts';

/** About 11 s: quick to make for someone who is waiting, and not too many files. */
export const FRAGMENT_FRAMES = 512;

/** Raise this whenever the same expression would be played or encoded differently. */
const SOUND_VERSION = 1;

/**
 * A song, a silence, or a block of items over one bed of music: sound that is encoded by itself, and kept as numbered
 * fragments.
 */
export interface Part {
  readonly key: string;
  readonly sound: Expression;
  /** Its length in AAC frames. The last frame is filled up with silence. */
  readonly frames: number;
}

export interface Fragment {
  readonly part: Part;
  readonly index: number;
}

export function toPart(sound: Expression): Part {
  const key = hashText([hashOf(sound), SOUND_VERSION, AAC_BITRATE, FRAGMENT_FRAMES].join());
  return { key, sound, frames: Math.ceil(lengthOf(sound) / FRAME_SAMPLES) };
}

export const fragmentCount = (part: Part): number => Math.ceil(part.frames / FRAGMENT_FRAMES);

export const fragmentsOf = (part: Part): Fragment[] =>
  Array.from({ length: fragmentCount(part) }, (_, index) => ({ part, index }));

export const fragmentName = (index: number): string => `${index}.aac`;

export const framesIn = (part: Part, index: number): number =>
  Math.min(FRAGMENT_FRAMES, part.frames - index * FRAGMENT_FRAMES);

/** The frames of a stored fragment, unless it is damaged. */
export function parseFragment(part: Part, index: number, bytes: Buffer): AacFrame[] | undefined {
  try {
    const frames = frameReader()(bytes);
    return frames.length === framesIn(part, index) ? frames : undefined;
  } catch {
    return undefined;
  }
}

const runUpOf = (index: number): number => (index > 0 ? RUN_UP_FRAMES : 0);

/** The sample at which an encoder begins, if the first fragment that it makes is `index`. */
const startOf = (index: number): number => (index * FRAGMENT_FRAMES - runUpOf(index)) * FRAME_SAMPLES;

async function* cutIntoFragments(encoded: AsyncIterable<AacFrame>, part: Part, first: number): AsyncGenerator<Buffer> {
  // The encoder adds a run-up frame of its own.
  let unwanted = runUpOf(first) + 1;
  let index = first;
  let frames: AacFrame[] = [];
  for await (const frame of encoded) {
    if (unwanted-- > 0 || frames.push(frame) < framesIn(part, index)) continue;
    yield Buffer.concat(frames);
    frames = [];
    if (++index === fragmentCount(part)) return;
  }
  throw new Error(`The encoder ended in fragment ${index} of ${fragmentCount(part)}`);
}

/** Plays the part in this process, and pipes it to an encoder. That works for any sound. */
function encodePlayed(ffmpeg: Ffmpeg, part: Part, first: number, signal: AbortSignal): AsyncGenerator<Buffer> {
  const from = startOf(first);
  // The last frame's window reaches one frame beyond the end.
  const samples = (part.frames + 1) * FRAME_SAMPLES - from;
  const encoded = encodeFrames(
    ffmpeg,
    (stop) => exactly(play(part.sound, from, { ffmpeg, signal: stop, maySeek: true, priority: 'background' }), samples),
    { signal, priority: 'background' },
  );
  return cutIntoFragments(encoded, part, first);
}

/**
 * One encoder makes the part's fragments in order, from `first` on, for as long as they are taken. A song that needs no
 * limiting is left to ffmpeg alone, which saves a process and all the piping.
 */
export async function* encodeFragments(
  ffmpeg: Ffmpeg,
  part: Part,
  first: number,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  const chain = filterChainOf(part.sound, startOf(first));
  let next = first;
  if (chain) {
    const samples = lengthOf(part.sound) - startOf(first);
    const encoded = encodeFilteredFile(ffmpeg, { ...chain, samples }, { signal, priority: 'background' });
    try {
      for await (const fragment of cutIntoFragments(encoded, part, first)) {
        yield fragment;
        next++;
      }
      return;
    } catch {
      // Playing the rest either gets past the trouble, or fails with an error that names the file and its fault.
      signal.throwIfAborted();
    }
  }
  yield* encodePlayed(ffmpeg, part, next, signal);
}
