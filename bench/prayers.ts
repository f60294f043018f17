// Whether "I am praying" costs each listener of a large room any more traffic than it costs one of a small room.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import type { ServerMessage } from '../src/sync/protocol/messages.ts';
import { WebSocketConnection } from './crowd/wire.ts';
import { until } from './faults/wait.ts';
import { ffmpeg } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';

const TAPS_OVER_SECONDS = 10;
const ARRIVALS_PER_SECOND = 1000;

interface Page {
  isPresent: boolean;
  praying: number;
  bytes: number;
}

/** Calls `act` `count` times, evenly over `seconds`. */
async function spread<Result>(count: number, seconds: number, act: (index: number) => Result): Promise<Result[]> {
  const began = performance.now();
  const results: Result[] = [];
  for (let index = 0; index < count; index++) {
    const wait = began + (1000 * seconds * index) / count - performance.now();
    if (wait > 0) await sleep(wait);
    results.push(act(index));
  }
  return results;
}

/** A listener's socket, with no sound: that costs the same whether or not anyone prays. */
function openPage(scope: Scope, base: string, prayerId: string, listeners: number): Page {
  const page: Page = { isPresent: false, praying: 0, bytes: 0 };
  const socket = new WebSocketConnection(Number(new URL(base).port), '/r/main/socket', {
    onClose: () => {},
    onText(text) {
      const message: ServerMessage = JSON.parse(text);
      page.bytes += Buffer.byteLength(text);
      if (message.type === 'hello') socket.send(JSON.stringify({ type: 'status', listening: true }));
      if (message.type !== 'presence') return;
      page.isPresent = message.listeners === listeners;
      page.praying = message.praying?.[prayerId] ?? 0;
    },
  });
  scope.defer(() => socket.close());
  return page;
}

async function post(url: string, body: object): Promise<{ text: string; bytes: number }> {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify(body) });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  const head = [...response.headers].map(([name, value]) => `${name}: ${value}\r\n`).join('');
  return { text, bytes: head.length + text.length };
}

/** What the server sends each listener, in messages and in the answer to their tap, until all know the full count. */
function bytesForEach(listeners: number): Promise<number> {
  return Scope.run(async (scope) => {
    const { base, api, upload } = await startServer(scope);
    const hymn = join(scope.folder(), 'hymn.wav');
    await execa(ffmpeg, ['-v', 'error', '-f', 'lavfi', '-i', 'sine=d=240:r=8000', hymn]);
    await api('PATCH', '/rooms/main', { prayers: 'on' });
    await api('PUT', '/rooms/main/session', { track: await upload(hymn) });
    const { id } = JSON.parse((await post(`${base}/r/main/prayers`, { text: 'For peace', share: true })).text);
    await api('PATCH', `/rooms/main/prayers/${id}`, { shown: true });

    const pages = await spread(listeners, listeners / ARRIVALS_PER_SECOND, () => openPage(scope, base, id, listeners));
    await until('everyone is present', () => pages.every(({ isPresent }) => isPresent));
    for (const page of pages) page.bytes = 0;
    const tap = (index: number): Promise<{ bytes: number }> =>
      post(`${base}/r/main/prayers/${id}/praying`, { device: `device ${index}` });
    const answers = await Promise.all(await spread(listeners, TAPS_OVER_SECONDS, tap));
    await until('everyone has the full count', () => pages.every(({ praying }) => praying === listeners));
    return [...pages, ...answers].reduce((sum, { bytes }) => sum + bytes, 0) / listeners;
  });
}

async function compare(): Promise<Figures> {
  const [small, large] = [await bytesForEach(500), await bytesForEach(5000)];
  return { 'bytes for each listener, ratio': large / small, 'at 500': small, 'at 5,000': large };
}

export function run(): Promise<void> {
  return runCases({ praying: compare });
}
