import { setPriority } from 'node:os';
import type { Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { execa } from 'execa';

const KEPT_LOG_CHARACTERS = 8192;
/**
 * Live sound runs at the server's own priority, live video below that, and the rest lower still. Background work is not
 * given the lowest, because a song that someone is waiting for would starve.
 */
const NICENESS = { video: 3, background: 6 };
const RUN_WITHIN_MS = 60_000;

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
  /** Without it, the process runs at the server's own priority. */
  priority?: keyof typeof NICENESS;
  /** How many more pipes it writes to, from `pipe:3` on. */
  outputs?: number;
  logLevel?: 'error' | 'info';
}

export interface Exit {
  outcome: 'finished' | 'failed' | 'closed';
  /** The end of what ffmpeg wrote to its standard error, or why it could not start. */
  log: string;
}

export interface FfmpegProcess {
  /** Absent if it could not start. */
  readonly pid: number | undefined;
  readonly stdin: Writable;
  /** Start reading in the same turn of the event loop, or the output is discarded. */
  readonly stdout: Readable;
  readonly outputs: readonly Readable[];
  /** Never rejects. */
  readonly exited: Promise<Exit>;
  /** Kills a process that is frozen. Unlike after `close`, its outcome is `failed`. */
  kill(): void;
  /** Kills the process, even a frozen one, and resolves once it is gone. */
  close(): Promise<void>;
}

function lowerPriority(pid: number, niceness: number): void {
  try {
    setPriority(pid, niceness);
  } catch {
    // It has exited already, or the server itself runs at a lower priority still.
  }
}

export function startFfmpeg(
  ffmpeg: Pick<Ffmpeg, 'path'>,
  args: readonly string[],
  { signal, priority, outputs = 0, logLevel = 'error' }: StartOptions = {},
): FfmpegProcess {
  const child = execa(ffmpeg.path, ['-hide_banner', '-nostdin', '-nostats', '-v', logLevel, ...args], {
    stdio: ['pipe', 'pipe', 'pipe', ...Array.from({ length: outputs }, () => 'pipe' as const)],
    buffer: false,
    reject: false,
    killSignal: 'SIGKILL',
    cancelSignal: signal,
  });
  if (priority && child.pid !== undefined) lowerPriority(child.pid, NICENESS[priority]);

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
    pid: child.pid,
    stdin: child.stdin,
    stdout: child.stdout,
    outputs: child.stdio.slice(3) as Readable[],
    exited,
    kill: () => void child.kill(),
    async close() {
      closed = true;
      child.kill();
      child.stdout.destroy();
      await exited;
    },
  };
}

/** For a short job with a small result: all that ffmpeg writes to its standard output. */
export async function runFfmpeg(
  ffmpeg: Ffmpeg,
  args: readonly string[],
  input?: Buffer,
  { signal: stop, priority }: StartOptions = { priority: 'video' },
): Promise<Buffer> {
  stop?.throwIfAborted();
  const process = startFfmpeg(ffmpeg, args, { priority, signal: AbortSignal.timeout(RUN_WITHIN_MS) });
  stop?.addEventListener('abort', process.kill);
  void process.exited.then(() => stop?.removeEventListener('abort', process.kill));
  process.stdin.end(input);
  const [output, { outcome, log }] = await Promise.all([buffer(process.stdout), process.exited]);
  if (outcome !== 'finished') throw new Error(log || 'ffmpeg took too long');
  return output;
}
