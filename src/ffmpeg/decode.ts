import { type Pcm, pcmReader, SAMPLE_RATE } from '../audio/pcm.ts';
import { mixArguments } from './file-mix.ts';
import { fileInput, rawFormat } from './formats.ts';
import { type Ffmpeg, type StartOptions, startFfmpeg } from './process.ts';
import { watchedOutput } from './watchdog.ts';

/** What ffmpeg's complaints mean, as the rest of a sentence that begins with the file's name. */
const FAULTS: readonly (readonly [RegExp, string])[] = [
  [/No such file/, 'is missing.'],
  [/matches no streams|does not contain any stream/, 'has no sound in it. Export it again with its audio.'],
  [/moov atom not found/, 'is incomplete: the recording or the copy was cut short. Export or copy it again.'],
  [/Decoder .*not found/, 'is in a format that this ffmpeg cannot decode. Export it again as MP3 or M4A.'],
  [/^ffmpeg ended with/, 'could not be decoded, because ffmpeg stopped unexpectedly. Try again.'],
];
const NOT_AUDIO = 'is not an audio file, or is damaged. Export it again as MP3 or M4A.';

/** The message is ffmpeg's own, and may hold paths; `fault` is for people, and follows the file's name. */
export class DecodeError extends Error {
  override readonly name = 'DecodeError';
  readonly fault: string = FAULTS.find(([pattern]) => pattern.test(this.message))?.[1] ?? NOT_AUDIO;
}

export interface DecodeOptions extends StartOptions {
  /** Seeks by the file's timestamps, which in some formats are a few milliseconds out. */
  seekSeconds?: number;
}

/**
 * Up to this position, a sample is reached by decoding all that comes before it, which is exact in every format. Beyond
 * it, seeking is quicker.
 */
export const MAX_EXACT_SEEK_SAMPLES = 300 * SAMPLE_RATE;

/** Decodes the first audio stream of a file, as fast as it is read. */
export async function* decodeFile(ffmpeg: Ffmpeg, path: string, options: DecodeOptions = {}): AsyncGenerator<Pcm> {
  options.signal?.throwIfAborted();
  const mix = await mixArguments(ffmpeg, path, options);
  options.signal?.throwIfAborted();
  const seek = options.seekSeconds ? ['-ss', String(options.seekSeconds)] : [];
  const input = [...seek, ...fileInput(path)];
  // Full buffers, not a write for each packet: fewer system calls at both ends of the pipe.
  const output = ['-map', '0:a:0', ...mix, '-flush_packets', '0', ...rawFormat(), 'pipe:1'];
  const decoder = startFfmpeg(ffmpeg, [...input, ...output], options);
  const read = pcmReader({ inPlace: true });
  try {
    for await (const bytes of watchedOutput(decoder)) yield read(bytes);
    const { outcome, log } = await decoder.exited;
    options.signal?.throwIfAborted();
    if (outcome !== 'finished') throw new DecodeError(log);
  } finally {
    await decoder.close();
  }
}
