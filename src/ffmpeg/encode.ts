import { mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { type AacFrame, FRAME_SAMPLES, frameReader } from '../audio/aac.ts';
import { bytesOf, type Pcm, SAMPLE_RATE } from '../audio/pcm.ts';
import { codeOf, EvensongError } from '../base/errors.ts';
import { mixArguments } from './file-mix.ts';
import { aacOutput, fileInput, NO_PROBING, rawFormat } from './formats.ts';
import { type Metadata, renderMetadata } from './metadata.ts';
import { type PipeInput, pipeThrough } from './pipe.ts';
import { type Ffmpeg, type StartOptions, startFfmpeg } from './process.ts';
import { watchedOutput } from './watchdog.ts';

/** The index goes first, so that a player can start before it has the whole file. */
const M4A = ['-movflags', '+faststart', '-f', 'ipod'];

const OUTPUTS = {
  // Windows and many car stereos read ID3 2.3 but not 2.4.
  mp3: ['-c:a', 'libmp3lame', '-b:a', '192k', '-id3v2_version', '3', '-f', 'mp3'],
  m4a: ['-c:a', 'aac', '-b:a', '192k', ...M4A],
  opus: ['-c:a', 'libopus', '-b:a', '128k', '-f', 'opus'],
  flac: ['-c:a', 'flac', '-f', 'flac'],
  wav: ['-c:a', 'pcm_s16le', '-rf64', 'auto', '-f', 'wav'],
} as const;

export type FileFormat = keyof typeof OUTPUTS;
/** An M4A's index is written last, so it cannot be streamed. */
export type StreamFormat = Exclude<FileFormat, 'm4a'>;

export interface FileOptions extends StartOptions {
  metadata?: Metadata;
}

const PCM_INPUT = [...NO_PROBING, ...rawFormat(), '-i', 'pipe:0'];

const TO_STEREO = `aformat=sample_fmts=fltp:sample_rates=${SAMPLE_RATE}:channel_layouts=stereo`;
/** An encoder's last frames are shaped by the end of its input, so they are wrong if that came too soon. */
const CLOSING_FRAMES = 3;

const isFormat = (name: string): name is FileFormat => Object.hasOwn(OUTPUTS, name);

/** The format that a file's extension asks for. */
export function fileFormatOf(path: string): FileFormat {
  const extension = extname(path).slice(1).toLowerCase();
  if (isFormat(extension)) return extension;
  const known = Object.keys(OUTPUTS).map((name) => `.${name}`);
  throw new EvensongError('invalid', `Cannot write ${path}: the name must end in one of ${known.join(', ')}.`);
}

function asBytes(sound: PipeInput<Pcm>): PipeInput<Uint8Array> {
  return async function* (signal) {
    for await (const pcm of sound(signal)) yield bytesOf(pcm);
  };
}

/** Frames in the format that listeners get, beginning with the encoder's run-up frame. */
export async function* encodeFrames(
  ffmpeg: Ffmpeg,
  sound: PipeInput<Pcm>,
  options: StartOptions,
): AsyncGenerator<AacFrame> {
  const read = frameReader();
  const args = [...PCM_INPUT, '-flush_packets', '0', ...aacOutput()];
  for await (const bytes of pipeThrough(ffmpeg, args, asBytes(sound), options)) yield* read(bytes);
}

/**
 * Like `encodeFrames`, but one ffmpeg decodes a file, filters it and encodes it. It fails if the filters give fewer
 * than `samples`, if the file needs a downmix of ours, or if its format changes partway. Every frame that it yields
 * before failing is right.
 */
export async function* encodeFilteredFile(
  ffmpeg: Ffmpeg,
  { path, filters, samples }: { path: string; filters: readonly string[]; samples: number },
  options: StartOptions,
): AsyncGenerator<AacFrame> {
  if ((await mixArguments(ffmpeg, path, options)).length > 0) throw new Error(`${path} needs a downmix`);
  options.signal?.throwIfAborted();
  // At a change of format, ffmpeg would otherwise start the filters afresh, and they would lose count of the samples.
  const input = ['-reinit_filter', '0', ...fileInput(path)];
  const filtering = ['-map', '0:a:0', '-filter_threads', '1', '-af', [TO_STEREO, ...filters].join()];
  const encoder = startFfmpeg(ffmpeg, [...input, ...filtering, '-flush_packets', '0', ...aacOutput()], options);
  const read = frameReader();
  const held: AacFrame[] = [];
  let missing = Math.ceil(samples / FRAME_SAMPLES) + 1;
  try {
    for await (const bytes of watchedOutput(encoder)) {
      const frames = read(bytes);
      missing -= frames.length;
      held.push(...frames);
      yield* held.splice(0, held.length - CLOSING_FRAMES);
    }
    const { outcome, log } = await encoder.exited;
    if (outcome !== 'finished' || missing > 0) throw new Error(log || `The encoder ended ${missing} frames early`);
    yield* held;
  } finally {
    await encoder.close();
  }
}

export function encodeStream(
  ffmpeg: Ffmpeg,
  sound: PipeInput<Pcm>,
  format: StreamFormat,
  options: StartOptions,
): AsyncGenerator<Buffer> {
  if (!isFormat(format) || OUTPUTS[format] === (OUTPUTS.m4a as readonly string[])) {
    throw new EvensongError('invalid', `Expected a stream format of mp3, opus, flac or wav, but got "${format}".`);
  }
  return pipeThrough(ffmpeg, [...PCM_INPUT, ...OUTPUTS[format], 'pipe:1'], asBytes(sound), options);
}

/** Works in a folder beside `path` and then renames, so that a failure leaves whatever was there before. */
async function writeWhole(
  ffmpeg: Ffmpeg,
  path: string,
  {
    input,
    openInput,
    output,
  }: { input: readonly string[]; openInput: PipeInput<Uint8Array>; output: readonly string[] },
  { metadata, ...options }: FileOptions,
): Promise<void> {
  const cannotWrite = (cause: unknown): never => {
    throw new EvensongError('unavailable', `Cannot write ${path} (${codeOf(cause)}).`, { cause });
  };
  const folder = await mkdtemp(join(dirname(path), '.evensong-')).catch(cannotWrite);
  try {
    const [tags, draft] = [join(folder, 'tags'), join(folder, 'draft')];
    if (metadata) await writeFile(tags, renderMetadata(metadata));
    const tagging = metadata ? ['-f', 'ffmetadata', '-i', `file:${tags}`, '-map_metadata', '1'] : [];
    // With a second input, ffmpeg sleeps whenever its queue of packets runs dry, and by default that holds only 8.
    const args = ['-thread_queue_size', '4096', ...input, ...tagging, ...output, `file:${draft}`];
    for await (const _ of pipeThrough(ffmpeg, args, openInput, options));
    await rename(draft, path).catch(cannotWrite);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Encodes to the format that the extension asks for. */
export function encodeFile(ffmpeg: Ffmpeg, sound: PipeInput<Pcm>, path: string, options: FileOptions): Promise<void> {
  return writeWhole(
    ffmpeg,
    path,
    { input: PCM_INPUT, openInput: asBytes(sound), output: OUTPUTS[fileFormatOf(path)] },
    options,
  );
}

/** Puts ADTS frames in an M4A file as they are. */
export function copyToM4a(
  ffmpeg: Ffmpeg,
  frames: PipeInput<Buffer>,
  path: string,
  options: FileOptions,
): Promise<void> {
  const output = ['-c:a', 'copy', '-bsf:a', 'aac_adtstoasc', ...M4A];
  return writeWhole(ffmpeg, path, { input: ['-f', 'aac', '-i', 'pipe:0'], openInput: frames, output }, options);
}
