import { openAsBlob } from 'node:fs';
import { basename } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Scope } from './scope.ts';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
export const TOKEN = 'bench';

export interface ServerOptions {
  /** They come last, so they can replace the data folder and the ports. */
  flags?: string[];
  env?: Record<string, string>;
  /** A command that goes on to become the server, such as `taskset -c 0`. */
  wrap?: string[];
  /** Takes each line of the log, which otherwise goes to the standard error. */
  onLog?(line: string): void;
  /** Another build's `dist/cli/main.js`. */
  main?: string;
}

export interface Server {
  pid: number;
  /** Such as `http://127.0.0.1:8080`. */
  base: string;
  /** Resolves with the exit code, or with the signal that ended it. */
  exited: Promise<number | string>;
  room: { listenUrl: string; hlsUrl: string; rtmpUrl: string };
  api<Answer>(method: string, path: string, body?: object | string): Promise<Answer>;
  /** Returns the track's id. */
  upload(path: string): Promise<string>;
}

/** The built server, as its own process, on loopback. */
export async function startServer(scope: Scope, options: ServerOptions = {}): Promise<Server> {
  const { flags = [], env, wrap = [], onLog, main = MAIN } = options;
  const usual = ['--host', '127.0.0.1', '--port', '0', '--rtmp-port', '0', '--data', scope.folder()];
  const [file = '', ...args] = [...wrap, process.execPath, main, 'serve', ...usual, '--log-level', 'warn', ...flags];
  const child = scope.start(file, args, {
    env: { EVENSONG_ADMIN_TOKEN: TOKEN, ...env },
    stdio: ['ignore', 'pipe', onLog ? 'pipe' : 'inherit'],
  });
  if (onLog && child.stderr) createInterface(child.stderr).on('line', onLog);
  const exited = new Promise<number | string>((resolve) =>
    child.once('exit', (code, signal) => resolve(signal ?? code ?? 0)),
  );
  const base = await new Promise<string>((resolve, reject) => {
    child.stdout?.on('data', (text) => {
      const [url] = /http:\/\/[\d.:]+/.exec(String(text)) ?? [];
      if (url) resolve(url);
    });
    void child.then(() => reject(new Error('The server did not start.')));
  });

  const api: Server['api'] = async (method, path, body) => {
    const response = await fetch(`${base}/api${path}`, {
      method,
      headers: { Authorization: `Bearer ${TOKEN}` },
      body: body instanceof FormData || typeof body === 'string' ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(await response.text());
    return response.status === 204 ? undefined : response.json();
  };
  return {
    pid: child.pid ?? 0,
    base,
    exited,
    room: await api('GET', '/rooms/main'),
    api,
    async upload(path) {
      const form = new FormData();
      form.set('file', await openAsBlob(path), basename(path));
      return (await api<{ id: string }>('POST', '/tracks', form)).id;
    },
  };
}
