import { setPriority } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { execa } from 'execa';

const KEPT_LOG_CHARACTERS = 8192;
const BACKGROUND_NICENESS = 10;

/** A binary that was found to work. */
export interface Ffmpeg {
  readonly path: string;
  readonly version: string;
  /** Something that the operator should know about this binary. */
  readonly warning?: string;
}

export interface StartOptions {
  /** Kills the process. */
  signal?: AbortSignal;
  /** Work that can wait gives way to live broadcasts. */
  lowPriority?: boolean;
  logLevel?: 'error' | 'info';
}

export interface Exit {
  outcome: 'finished' | 'failed' | 'closed';
  /** The end of what ffmpeg wrote to its standard error, or why it could not start. */
  log: string;
}

export interface FfmpegProcess {
  readonly stdin: Writable;
  /** Start reading in the same turn of the event loop, or the output is discarded. */
  readonly stdout: Readable;
  /** Never rejects. */
  readonly exited: Promise<Exit>;
  /** Kills the process, even a frozen one, and resolves once it is gone. */
  close(): Promise<void>;
}

function lowerPriority(pid: number): void {
  try {
    setPriority(pid, BACKGROUND_NICENESS);
  } catch {
    // It has exited already, or the server itself runs at a lower priority still.
  }
}

export function startFfmpeg(
  ffmpeg: Pick<Ffmpeg, 'path'>,
  args: readonly string[],
  { signal, lowPriority = false, logLevel = 'error' }: StartOptions = {},
): FfmpegProcess {
  const child = execa(ffmpeg.path, ['-hide_banner', '-nostdin', '-nostats', '-v', logLevel, ...args], {
    buffer: false,
    reject: false,
    killSignal: 'SIGKILL',
    cancelSignal: signal,
  });
  if (lowPriority && child.pid !== undefined) lowerPriority(child.pid);

  let log = '';
  let closed = false;
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    log = (log + text).slice(-KEPT_LOG_CHARACTERS);
  });
  // A write to a process that has died fails; `exited` reports that death.
  child.stdin.on('error', () => {});

  const exited = child.then((result): Exit => {
    if (closed || result.isCanceled) return { outcome: 'closed', log };
    if (result.exitCode === 0) return { outcome: 'finished', log };
    return {
      outcome: 'failed',
      log: log.trim() || `ffmpeg ended with ${result.signal ?? result.code ?? result.exitCode}`,
    };
  });
  return {
    stdin: child.stdin,
    stdout: child.stdout,
    exited,
    async close() {
      closed = true;
      child.kill();
      child.stdout.destroy();
      await exited;
    },
  };
}
