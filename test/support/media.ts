import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { findFfmpeg } from '../../src/ffmpeg/find.ts';

export const ffmpeg = await findFfmpeg();
export const quietLog = pino({ level: 'silent' });

/** A folder that is removed when the test ends. */
export function scratch() {
  const path = mkdtempSync(join(tmpdir(), 'evensong-test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  return path;
}

/** Writes a media file from a lavfi source, such as `sine=440:d=2`. */
export async function generate(path, source, ...outputArgs) {
  await execa(ffmpeg.path, ['-v', 'error', '-y', '-f', 'lavfi', '-i', source, ...outputArgs, `file:${path}`]);
  return path;
}

/** Decodes a file, a URL or bytes to 48 kHz stereo. */
export async function decode(input, ...outputArgs) {
  const piped = typeof input !== 'string';
  const { stdout } = await execa(
    ffmpeg.path,
    ['-v', 'error', '-i', piped ? 'pipe:0' : input, ...outputArgs, '-f', 'f32le', '-ar', '48000', '-ac', '2', 'pipe:1'],
    { encoding: 'buffer', maxBuffer: 1e9, stripFinalNewline: false, ...(piped && { input }) },
  );
  return new Float32Array(stdout.slice().buffer);
}
