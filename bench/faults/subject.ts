import { once } from 'node:events';
import { get } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import type { Scope } from '../support/scope.ts';
import { type Server, startServer } from '../support/server.ts';
import { children, commandOf } from '../support/usage.ts';
import type { SmallDisk } from './disk.ts';
import { now, until } from './wait.ts';

const PROBE = new URL('probe.mjs', import.meta.url).href;
const KEPT_LOG_LINES = 20;

/** The built server under test, through all its lives: one data folder, the same ports, and a wall clock of its own. */
export class Subject {
  /** When it last became ready. */
  backAt = 0;
  /** The end of its log. */
  log: string[] = [];
  readonly #scope: Scope;
  readonly #wrap: string[] | undefined;
  readonly #nodeOptions: string;
  readonly #flags: string[];
  #server: Server | undefined;
  #probe = '';
  #clockOffset = 0;

  constructor(scope: Scope, disk: SmallDisk | undefined, preload?: string) {
    this.#scope = scope;
    this.#wrap = disk?.wrap;
    this.#nodeOptions = ['--expose-gc', ...[PROBE, preload ?? []].flat().map((url) => `--import=${url}`)].join(' ');
    const data = join(disk?.path ?? scope.folder(), 'data');
    this.#flags = ['--data', data, '--log-level', 'info', '--cache-gb', '0.02', '--time-shift-gb', '0.02'];
  }

  get server(): Server {
    if (!this.#server) throw new Error('the server has not been started');
    return this.#server;
  }

  async start(): Promise<void> {
    const room = this.#server?.room;
    const ports = room ? ['--port', new URL(room.listenUrl).port, '--rtmp-port', new URL(room.rtmpUrl).port] : [];
    this.#probe = join(this.#scope.folder(), 'probe');
    this.#server = await startServer(this.#scope, {
      flags: [...this.#flags, ...ports],
      wrap: this.#wrap,
      env: { NODE_OPTIONS: this.#nodeOptions, PROBE_SOCKET: this.#probe, PROBE_CLOCK_OFFSET: `${this.#clockOffset}` },
      onLog: (line) => {
        if (line.includes('"msg":"ready"')) this.backAt = now();
        this.log = [...this.log, line].slice(-KEPT_LOG_LINES);
      },
    });
  }

  /** Resolves once the server and everything that it started have gone. */
  async stop(signal: 'SIGTERM' | 'SIGKILL'): Promise<void> {
    const { pid, exited } = this.server;
    const orphans = children(pid);
    let exit: number | string | undefined;
    void exited.then((how) => {
      exit = how;
    });
    process.kill(pid, signal);
    await until('the server stops', () => exit !== undefined);
    if (signal === 'SIGTERM' && exit !== 0) throw new Error(`the server ended with ${exit}`);
    await until('no ffmpeg outlives the server', () => orphans.every((orphan) => commandOf(orphan) === ''));
  }

  /** The processes that it is running whose command line matches. */
  running(pattern: RegExp): number[] {
    return children(this.server.pid).filter((pid) => pattern.test(commandOf(pid)));
  }

  async stepClock(seconds: number): Promise<void> {
    this.#clockOffset += seconds;
    await this.#ask(`/clock/${this.#clockOffset}`);
  }

  /** After collecting its garbage, which stops it for a moment. */
  memory(): Promise<NodeJS.MemoryUsage> {
    return this.#ask('/memory');
  }

  async #ask(path: string): Promise<NodeJS.MemoryUsage> {
    const [response] = await once(get({ socketPath: this.#probe, path }), 'response');
    return (await json(response)) as NodeJS.MemoryUsage;
  }
}
