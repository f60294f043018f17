// A server with a cache in front of its media, and with edges. Needs nginx, redis-server and PulseAudio.

import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { ResultPromise } from 'execa';
import { SEGMENT_SECONDS } from '../src/hls/live/playlist.ts';
import { startCache } from './crowd/cache.ts';
import { Crowd, hasJoined } from './crowd/crowd.ts';
import { type Audience, hearOut, NOISE, seatAudience } from './ear/audience.ts';
import { shipped, startNginx } from './support/nginx.ts';
import { answers, freePort } from './support/ports.ts';
import { film, publish } from './support/publisher.ts';
import { startRedis } from './support/redis.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';
import { cpuShare, megabytes } from './support/usage.ts';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

async function cache(scope: Scope, delaySeconds: number): Promise<Figures> {
  const { room, api, base } = await startServer(scope);
  await api('PATCH', '/rooms/main', { delaySeconds });
  const { url, misses } = await startCache(scope, Number(new URL(base).port));
  const crowd = Crowd.in(scope);
  const figures: Figures = {};
  const seconds = 5 * SEGMENT_SECONDS;
  for (const count of [10, 500]) {
    await crowd.admit(room.listenUrl, count - crowd.listeners.length, 3, `${url}/r/main`);
    await crowd.await(hasJoined, 20);
    await sleep(3000);
    figures[`requests a second at the server for ${count}`] = (await misses(seconds)).length / seconds;
  }
  return { ...figures, failures: crowd.failures, pieces: crowd.pieces, late: crowd.late, 'least margin': crowd.margin };
}

/** An edge whose system clock is wrong by `skew` seconds. */
async function startEdge(
  scope: Scope,
  redisUrl: string,
  skew: number,
): Promise<{ port: number; child: ResultPromise }> {
  const port = await freePort();
  const wrongClock = `--import=data:text/javascript,const now=Date.now;Date.now=()=>now()+${1000 * skew}`;
  const flags = ['--host', '127.0.0.1', '--port', String(port), '--redis-url', redisUrl];
  const child = scope.start(process.execPath, [wrongClock, MAIN, 'edge', ...flags]);
  await answers(`http://127.0.0.1:${port}/healthz`, 200);
  return { port, child };
}

async function startBehindEdges(scope: Scope) {
  const redisPort = await freePort();
  const redis = startRedis(scope, redisPort);
  const redisUrl = `redis://127.0.0.1:${redisPort}`;
  const server = await startServer(scope, { flags: ['--redis-url', redisUrl, '--log-level', 'error'] });
  const edges = [await startEdge(scope, redisUrl, 7), await startEdge(scope, redisUrl, -4)] as const;
  /** The main room, by a front door that sends sockets to these two ports. */
  const doorTo = async (first: number, second: number): Promise<string> => {
    const ports = { 8080: new URL(server.base).port, 8081: first, 8082: second };
    return `${await startNginx(scope, shipped('nginx-edges.conf', ports))}/r/main`;
  };
  return { server, redis, edges, doorTo };
}

/** Two browsers, each with a door to an edge of its own. With `losses`, first one edge and then Redis is killed. */
async function edges(scope: Scope, losses: boolean): Promise<Figures> {
  const { server, redis, edges, doorTo } = await startBehindEdges(scope);
  publish(scope, await film(scope, NOISE, 60), server.room.rtmpUrl);
  const doors = await Promise.all(edges.map(({ port }) => doorTo(port, port)));
  const audience: Audience = await seatAudience(scope, doors);
  for (const [index, child] of (losses ? [edges[0].child, redis] : []).entries()) {
    setTimeout(() => child.kill('SIGKILL'), 12_000 + 6000 * index);
  }
  const figures = await hearOut(audience);
  return { ...figures, counted: (await server.api<{ listeners: number }>('GET', '/rooms/main')).listeners };
}

/** What sockets alone cost an edge, and the server behind it. The room plays nothing. */
async function sockets(scope: Scope): Promise<Figures> {
  const { server, edges } = await startBehindEdges(scope);
  await server.api('PATCH', '/rooms/main', { waitingMusic: false });
  const [{ port, child }] = edges;
  const crowd = Crowd.in(scope);
  await crowd.admit(`http://127.0.0.1:${port}/r/main`, 15_000, 15);
  await sleep(12_000);
  const [edge, origin] = await Promise.all([cpuShare(child.pid ?? 0, 20), cpuShare(server.pid, 20)]);
  const { listeners } = await server.api<{ listeners: number }>('GET', '/rooms/main');
  return {
    counted: listeners,
    'edge % of a core': edge,
    'edge MB': megabytes(child.pid ?? 0),
    'server % of a core': origin,
  };
}

export function run(): Promise<void> {
  return runCases({
    'cache-parts': () => Scope.run((scope) => cache(scope, 3)),
    'cache-whole': () => Scope.run((scope) => cache(scope, 8)),
    edges: () => Scope.run((scope) => edges(scope, false)),
    losses: () => Scope.run((scope) => edges(scope, true)),
    sockets: () => Scope.run(sockets),
  });
}
