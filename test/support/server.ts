import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { execa } from 'execa';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { monotonicClock } from '../../src/base/clock.ts';
import { startServer } from '../../src/server/server.ts';
import { ffmpeg, scratch } from './media.ts';

export const TOKEN = 'test-admin-token';

/** Calls the API as the admin, or with another key. A `FormData` or bytes go as they are, anything else as JSON. */
export function apiAt(base, key = TOKEN) {
  return async (method, path, body?, more = {}) => {
    const raw = body === undefined || body instanceof FormData || body instanceof Uint8Array;
    const headers = { Authorization: `Bearer ${key}`, ...more };
    const response = await fetch(`${base}/api${path}`, { method, headers, body: raw ? body : JSON.stringify(body) });
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: text ? JSON.parse(text) : undefined };
  };
}

/** Someone who holds a key. */
function clientAt(base, key) {
  const api = apiAt(base, key);
  async function upload(path) {
    const form = new FormData();
    form.set('file', new Blob([readFileSync(path)]), basename(path));
    return (await api('POST', '/tracks', form)).body;
  }
  return { api, upload };
}

/** A whole server in this process, on free loopback ports. It is closed when the test ends. */
export async function serve({ data = scratch(), port = 0, rtmpPort = 0, clock = monotonicClock(), ...rest } = {}) {
  const { wallTime = () => clock.now(), s3Keys, ...settings } = rest;
  const logged = [];
  const log = pino({ level: 'debug' }, { write: (line) => logged.push(line) });
  const server = await startServer(
    { data, host: '127.0.0.1', port, rtmpPort, logLevel: 'debug', ...settings },
    { ffmpeg, log, clock, wallTime, adminToken: TOKEN, s3Keys },
  );
  onTestFinished(() => server.close());
  const base = `http://127.0.0.1:${server.port}`;
  const { api, upload } = clientAt(base, TOKEN);
  return {
    ...server,
    base,
    api,
    upload,
    as: (key) => clientAt(base, key),
    logged,
    /** Settings that start the same server again. */
    again: { data, port: server.port, rtmpPort: Number(new URL(server.links.rtmp()).port) },
    room: async (id = 'main') => (await api('GET', `/rooms/${id}`)).body,
  };
}

/** A real ffmpeg that publishes a lavfi source in real time. It is killed when the test ends. */
export function publish(rtmpUrl, source, ...outputArgs) {
  const output = outputArgs.length > 0 ? outputArgs : ['-c:a', 'aac'];
  const publisher = execa(
    ffmpeg.path,
    ['-v', 'error', '-re', '-f', 'lavfi', '-i', source, ...output, '-f', 'flv', rtmpUrl],
    {
      reject: false,
      killSignal: 'SIGKILL',
      stdin: 'ignore',
    },
  );
  onTestFinished(async () => {
    publisher.kill();
    await publisher;
  });
  return publisher;
}
