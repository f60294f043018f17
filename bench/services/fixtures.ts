import { existsSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import pLimit from 'p-limit';
import type { Ffmpeg } from '../../src/ffmpeg/process.ts';

export interface RawItem {
  kind: 'song' | 'scripture' | 'prayer';
  file: string;
}

export interface Fixtures {
  /** Seven songs of 4 minutes, and three blocks of two spoken items: 40 minutes with the music between them. */
  items: RawItem[];
  background: string;
  otherPrayer: string;
}

/** The MP3s are made at the encoder's quickest setting. The WAVs are 16-bit, as from a CD, and ignore the bit rate. */
const FORMATS = { mp3: ['-compression_level', '9', '-f', 'mp3'], wav: ['-f', 'wav'] };
export type RawFormat = keyof typeof FORMATS;

/** Which are songs, and which are scripture and prayer. */
const ORDER = 'S S rp S S rp S S rp S'.replaceAll(' ', '');
const KINDS = { S: 'song', r: 'scripture', p: 'prayer' } as const;

/** A chord over noise that differs in each ear, so that the encoders have real work. */
function music(seed: number, seconds: number): string[] {
  const noise = (ear: number): string => `anoisesrc=c=pink:a=0.25:r=44100:seed=${2 * seed + ear},tremolo=f=2:d=0.7`;
  const notes = [4, 5, 6].map((step, i) => `sine=${step * (50 + 3 * seed)}[n${i}]`).join(';');
  const graph = `${noise(0)}[l];${noise(1)}[r];[l][r]amerge[ears];${notes};[ears][n0][n1][n2]amix=4,volume=4`;
  return ['-filter_complex', graph, '-t', String(seconds), '-ac', '2', '-b:a', '192k'];
}

/** Quiet mono, in syllables and phrases. */
function speech(seed: number): string[] {
  const graph = `anoisesrc=c=pink:a=0.3:r=44100:seed=${seed},lowpass=3000,tremolo=f=4:d=0.9,tremolo=f=0.3:d=0.9`;
  return ['-filter_complex', graph, '-t', '117', '-b:a', '96k'];
}

/** Generates a file once, in the system's temporary folder. */
async function generate(ffmpeg: Ffmpeg, name: string, args: string[]): Promise<string> {
  const folder = join(tmpdir(), 'evensong-bench-services');
  const path = join(folder, name);
  if (existsSync(path)) return path;
  await mkdir(folder, { recursive: true });
  await execa(ffmpeg.path, ['-y', ...args, `${path}.part`]);
  await rename(`${path}.part`, path);
  return path;
}

/** Three hours of stereo WAV, which is 1.9 GB: a song, over and over. */
export async function makeLongRecording(ffmpeg: Ffmpeg): Promise<string> {
  const song = await generate(ffmpeg, 'song-0.wav', [...music(0, 240), ...FORMATS.wav]);
  return generate(ffmpeg, 'long.wav', ['-stream_loop', '44', '-i', song, '-c', 'copy', ...FORMATS.wav]);
}

export async function makeFixtures(ffmpeg: Ffmpeg, format: RawFormat): Promise<Fixtures> {
  const inTurn = pLimit(availableParallelism());
  const make = (name: string, args: string[]): Promise<string> =>
    inTurn(() => generate(ffmpeg, `${name}.${format}`, [...args, ...FORMATS[format]]));
  const items = [...ORDER].map(async (letter, i): Promise<RawItem> => {
    const kind = KINDS[letter as keyof typeof KINDS];
    return { kind, file: await make(`${kind}-${i}`, kind === 'song' ? music(i, 240) : speech(i)) };
  });
  return {
    items: await Promise.all(items),
    background: await make('background', music(20, 90)),
    otherPrayer: await make('other-prayer', speech(21)),
  };
}
