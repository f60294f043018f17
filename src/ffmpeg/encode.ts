import { mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { type AacFrame, frameReader } from '../audio/aac.ts';
import { bytesOf, type Pcm } from '../audio/pcm.ts';
import { codeOf, EvensongError } from '../base/errors.ts';
import { aacOutput, NO_PROBING, rawFormat } from './formats.ts';
import { type Metadata, renderMetadata } from './metadata.ts';
import { type PipeInput, pipeThrough } from './pipe.ts';
import type { Ffmpeg, StartOptions } from './process.ts';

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
