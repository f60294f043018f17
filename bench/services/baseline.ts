import { writeFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import pLimit from 'p-limit';
import type { Ffmpeg } from '../../src/ffmpeg/process.ts';
import type { Fixtures } from './fixtures.ts';

const MP3 = ['-ar', '44100', '-ac', '2', '-c:a', 'libmp3lame', '-b:a', '192k'];

const BLOCK = [
  '[0]adelay=2000|2000[first]',
  '[1]adelay=2000|2000,apad=pad_len=88200[second]',
  '[first][second]concat=v=0:a=1[voices]',
  '[2]volume=0.25,afade=d=2[bed]',
  '[voices][bed]amix=duration=first',
].join(';');

/**
 * Plain ffmpeg on every core: each item to 192k MP3, each block mixed with the background, and all of it joined by
 * copying. It keeps nothing, so an edit costs it the same again.
 */
export async function runBaseline(ffmpeg: Ffmpeg, { items, background }: Fixtures, folder: string): Promise<void> {
  const inTurn = pLimit(availableParallelism());
  async function write(name: string, args: string[]): Promise<string> {
    await inTurn(() => execa(ffmpeg.path, [...args, join(folder, name)]));
    return name;
  }
  const encoded = items.map(({ file }, i) => write(`item-${i}.mp3`, ['-i', file, ...MP3]));
  async function block(first: number): Promise<string> {
    const voices = (await Promise.all(encoded.slice(first, first + 2))).flatMap((name) => ['-i', join(folder, name)]);
    const bed = ['-stream_loop', '-1', '-i', background];
    return write(`block-${first}.mp3`, [...voices, ...bed, '-filter_complex', BLOCK, ...MP3]);
  }
  const parts = items.flatMap(({ kind }, i) => {
    if (kind === 'song') return [encoded[i]];
    // A block is a reading and the prayer after it.
    return kind === 'scripture' ? [block(i)] : [];
  });
  const list = join(folder, 'list.txt');
  await writeFile(list, (await Promise.all(parts)).map((name) => `file ${name}\n`).join(''));
  await write('service.mp3', ['-f', 'concat', '-i', list, '-c', 'copy']);
}
