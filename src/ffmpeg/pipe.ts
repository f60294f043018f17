import { pipeline } from 'node:stream/promises';
import { type Ffmpeg, type StartOptions, startFfmpeg } from './process.ts';
import { watchedOutput } from './watchdog.ts';

/** Opens an input that stops when the signal says so. */
export type PipeInput<Piece> = (signal: AbortSignal) => AsyncIterable<Piece>;

/**
 * Feeds an ffmpeg and yields its output. If the input fails, that failure is thrown, and nothing that ffmpeg made
 * of the cut-off input is yielded. However the iteration ends, the process and the input have ended first.
 */
export async function* pipeThrough(
  ffmpeg: Ffmpeg,
  args: readonly string[],
  openInput: PipeInput<Uint8Array>,
  options: StartOptions = {},
): AsyncGenerator<Buffer> {
  options.signal?.throwIfAborted();
  const stop = new AbortController();
  const passOn = (): void => stop.abort(options.signal?.reason);
  options.signal?.addEventListener('abort', passOn);
  const child = startFfmpeg(ffmpeg, args, { ...options, signal: stop.signal });
  async function* input(): AsyncGenerator<Uint8Array> {
    try {
      for await (const bytes of openInput(stop.signal)) yield bytes;
    } catch (error) {
      stop.abort(error);
    }
  }
  const source = input();
  // A write fails only when ffmpeg has gone, and its exit says why.
  const fed = pipeline(source, child.stdin).catch(() => {});
  // Whether the watchdog may expect output. An ffmpeg that writes to a file shows no sign of life once its input has
  // ended, so it is not watched from then on.
  const isFed = (): boolean => child.stdin.writableNeedDrain || (child.stdin.writableEnded && args.includes('pipe:1'));
  try {
    for await (const bytes of watchedOutput(child, { isFed })) {
      stop.signal.throwIfAborted();
      yield bytes;
    }
    const { outcome, log } = await child.exited;
    stop.signal.throwIfAborted();
    if (outcome !== 'finished') throw new Error(log);
  } finally {
    options.signal?.removeEventListener('abort', passOn);
    stop.abort();
    await Promise.all([child.close(), fed, source.return(undefined)]);
  }
}
