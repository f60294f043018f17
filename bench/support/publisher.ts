import { join } from 'node:path';
import { execa, type ResultPromise } from 'execa';
import { findFfmpeg } from '../../src/ffmpeg/find.ts';
import type { Scope } from './scope.ts';

export const { path: ffmpeg } = await findFfmpeg();

/** Encodes an ffmpeg source beforehand, so that publishing it costs next to nothing. Returns the file's path. */
export async function film(scope: Scope, source: string, seconds: number, options: string[] = []): Promise<string> {
  const path = join(scope.folder(), 'film.flv');
  const sound = ['-c:a', 'aac', '-aac_coder', 'fast', '-ac', '2'];
  await execa(ffmpeg, ['-f', 'lavfi', '-i', source, '-t', String(seconds), ...sound, ...options, path]);
  return path;
}

export function publish(scope: Scope, path: string, url: string, speed = 1): ResultPromise {
  return scope.start(ffmpeg, ['-readrate', String(speed), '-i', path, '-c', 'copy', '-f', 'flv', url]);
}
