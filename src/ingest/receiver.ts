import { type Ffmpeg, type FfmpegProcess, startFfmpeg } from '../ffmpeg/process.ts';

/** For a protocol that carries one container: its bytes, untouched. */
export const RAW_BYTES = { input: ['-f', 'data', '-probesize', '32'], output: ['-map', '0', '-f', 'data'] } as const;

/** An ffmpeg that only speaks a protocol for us. It decodes nothing, and writes a stream to its standard output. */
export function startReceiver(ffmpeg: Ffmpeg, input: readonly string[], output: readonly string[]): FfmpegProcess {
  return startFfmpeg(ffmpeg, [...input, ...output, '-c', 'copy', '-flush_packets', '1', 'pipe:1']);
}
