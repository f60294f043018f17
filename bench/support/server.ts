import { openAsBlob } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Scope } from './scope.ts';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const TOKEN = 'bench';

export interface Server {
  pid: number;
  room: { listenUrl: string; hlsUrl: string; rtmpUrl: string };
  api<Answer>(method: string, path: string, body?: object | string): Promise<Answer>;
  /** Returns the track's id. */
  upload(path: string): Promise<string>;
}

/** The built server, as its own process, on loopback. */
export async function startServer(scope: Scope): Promise<Server> {
  const flags = ['--host', '127.0.0.1', '--port', '0', '--rtmp-port', '0', '--data', scope.folder()];
  const child = scope.start(process.execPath, [MAIN, 'serve', ...flags, '--log-level', 'warn'], {
    env: { EVENSONG_ADMIN_TOKEN: TOKEN },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const base = await new Promise<string>((resolve, reject) => {
    child.stdout?.on('data', (text) => {
      const [url] = /http:\/\/[\d.:]+/.exec(String(text)) ?? [];
      if (url) resolve(url);
    });
    child.once('exit', () => reject(new Error('The server did not start.')));
  });

  const api: Server['api'] = async (method, path, body) => {
    const response = await fetch(`${base}/api${path}`, {
      method,
      headers: { Authorization: `Bearer ${TOKEN}` },
      body: body instanceof FormData || typeof body === 'string' ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };
  return {
    pid: child.pid ?? 0,
    room: await api('GET', '/rooms/main'),
    api,
    async upload(path) {
      const form = new FormData();
      form.set('file', await openAsBlob(path), basename(path));
      return (await api<{ id: string }>('POST', '/tracks', form)).id;
    },
  };
}
