import { access, constants, stat } from 'node:fs/promises';
import { freeBehind } from '../audio/free-behind.ts';
import { sampleCount, toSamples } from '../audio/pcm.ts';
import { EvensongError } from '../base/errors.ts';
import { isWordsFileName } from '../contract/words-beside.ts';
import { DecodeError, decodeFile } from '../ffmpeg/decode.ts';
import type { Ffmpeg } from '../ffmpeg/process.ts';
import { readHead } from './file-head.ts';
import { TRACK_LIMITS } from './limits.ts';
import { type Levels, LoudnessMeter } from './loudness.ts';
import { whyNotRecording } from './not-recordings.ts';

const ONLY_WORDS =
  'is not an audio file. If it holds words, add it together with a sound file of the same name, or open it on its track’s page.';

/** A file, and what to call it in a message. */
export interface NamedFile {
  path: string;
  name: string;
}

/** An error that is the fault of one file, which it names. */
export class UnusableFile extends EvensongError {
  readonly path: string;

  constructor({ path, name }: NamedFile, fault: string, options?: ErrorOptions) {
    super('unusable', `${name} ${fault}`, options);
    this.path = path;
  }
}

/** Puts the file's name on a decoder's failure, and leaves any other error as it is. */
export function nameFileInError(file: NamedFile, error: unknown): unknown {
  if (!(error instanceof DecodeError)) return error;
  return new UnusableFile(file, isWordsFileName(file.name) ? ONLY_WORDS : error.fault, { cause: error });
}

export interface Measurements extends Levels {
  /** The true length, at 48 kHz. */
  samples: number;
}

export interface MeasureOptions {
  signal?: AbortSignal;
  maxSeconds?: number;
  /** The length that the file's header gives, which may be wrong. */
  claimedSeconds?: number;
}

/** Refuses, without ffmpeg, what is plainly no recording. Returns the file's size. */
export async function checkIsFile(file: NamedFile): Promise<number> {
  const found = await stat(file.path).catch(() => undefined);
  if (!found) throw new UnusableFile(file, 'is missing.');
  if (!found.isFile()) throw new UnusableFile(file, 'is not a file.');
  if (found.size === 0) throw new UnusableFile(file, 'is empty (0 bytes). Copy or export it again.');
  await access(file.path, constants.R_OK).catch((cause) => {
    throw new UnusableFile(file, 'cannot be read: permission is denied.', { cause });
  });
  return found.size;
}

/** Decodes the whole file. If this succeeds, the file can be played. */
export async function measure(ffmpeg: Ffmpeg, file: NamedFile, options: MeasureOptions = {}): Promise<Measurements> {
  const { signal, maxSeconds = TRACK_LIMITS.seconds, claimedSeconds = 0 } = options;
  const refuseLength = (): never => {
    const limit = maxSeconds >= 3600 ? `${maxSeconds / 3600} hours` : `${maxSeconds} seconds`;
    throw new EvensongError('too-large', `${file.name} is longer than ${limit}. Split it into shorter recordings.`);
  };
  await checkIsFile(file);
  const fault = whyNotRecording(await readHead(file.path));
  if (fault) throw new UnusableFile(file, fault);
  const meter = new LoudnessMeter();
  let samples = 0;
  try {
    // If the header claims too great a length, a seek to the limit checks that. It saves decoding hours only to refuse
    // them.
    if (claimedSeconds > maxSeconds) {
      for await (const _ of decodeFile(ffmpeg, file.path, { signal, seekSeconds: maxSeconds })) refuseLength();
    }
    for await (const pcm of freeBehind(decodeFile(ffmpeg, file.path, { signal, priority: 'background' }))) {
      meter.add(pcm);
      samples += sampleCount(pcm);
      if (samples > toSamples(maxSeconds)) refuseLength();
    }
  } catch (error) {
    throw nameFileInError(file, error);
  }
  if (samples === 0) throw new UnusableFile(file, 'has no sound in it. Export it again with its audio.');
  if (meter.damaged) throw new UnusableFile(file, 'is damaged: some of its samples are not numbers. Export it again.');
  return { samples, ...meter.levels() };
}
