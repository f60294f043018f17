// One server on one core, and a crowd on the other. Needs root, taskset, chrt, nginx, wrk and PulseAudio, and 20,000 open files.
import { setPriority } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { quantile } from '../src/base/math.ts';
import { lastOf } from '../src/sync/protocol/timeline.ts';
import { Crowd, hasJoined, type Listener } from './crowd/crowd.ts';
import { now } from './crowd/fetcher.ts';
import { segments } from './crowd/segments.ts';
import { judge, NOISE, seatAudience } from './ear/audience.ts';
import { hurrySound } from './ear/hall.ts';
import { film, publish } from './support/publisher.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { type Server, startServer } from './support/server.ts';
import { children, cpuShare, megabytes } from './support/usage.ts';

const SERVERS_CORE = ['taskset', '-c', '0'];
const CROWD = 5000;
const ROOMS = 1000;

const p99 = (crowd: Crowd, measure: (listener: Listener) => number): number =>
  quantile(crowd.listeners.map(measure), 0.99);
const joinSeconds = ({ arrivedAt, joinedAt = Infinity }: Listener): number => joinedAt - arrivedAt;

/** A voice with no music under it, so that whatever the mixer misses is a dropout in the browsers. */
async function broadcast(scope: Scope, count: number, delaySeconds: number): Promise<Figures> {
  const { room, api, pid } = await startServer(scope, { wrap: SERVERS_CORE });
  await api('PATCH', '/rooms/main', { delaySeconds, background: null });
  publish(scope, await film(scope, NOISE, 120), room.rtmpUrl);
  await sleep(1000 * (delaySeconds + 1));
  const audience = await seatAudience(scope, [room.listenUrl, room.listenUrl]);
  // The crowd stands for other machines, so it must not starve the two browsers with which it shares a core.
  setPriority(10);
  scope.defer(() => setPriority(0));
  await sleep(3000);
  await hurrySound();
  await sleep(3000);
  const crowd = Crowd.in(scope);
  await crowd.admit(room.listenUrl, count, 10);
  const served = await crowd.await(hasJoined, 40);
  await sleep(4000);
  const cpu = await cpuShare(pid, 16);
  // What the server made last is heard only after the room's delay.
  await sleep(1000 * delaySeconds);
  const { late, pieces, margin, failures } = crowd;
  const costs = { '% of the server’s core': cpu, MB: megabytes(pid) };
  const heardTo = audience.hall.timeOf() - 1;
  crowd.close();
  const joining = { served, 'seconds to be served, p99': p99(crowd, joinSeconds) };
  return { ...joining, failures, pieces, late, 'least margin': margin, ...costs, ...judge(audience, heardTo) };
}

async function compileService(scope: Scope, { upload, api }: Server): Promise<string> {
  const items = [{ kind: 'song', track: await upload(await film(scope, NOISE, 180)) }];
  const { id } = await api<{ id: string }>('POST', '/services', { title: 'Noise', items });
  while ((await api<{ state: string }>('GET', `/services/${id}`)).state === 'compiling') await sleep(200);
  return id;
}

/** Pauses the session, finds how much of the crowd heard of that before it took effect, and plays on. */
async function percentToldOfPause({ api }: Server, crowd: Crowd): Promise<number> {
  await api('PUT', '/rooms/main/session', { playing: false });
  await sleep(2000);
  const isInTime = ({ news }: Listener): boolean => {
    const stop = news?.playing && lastOf(news.playing.plan);
    return stop !== undefined && news !== undefined && news.at < stop.at && stop.at < now();
  };
  const share = (100 * crowd.listeners.filter(isInTime).length) / crowd.listeners.length;
  await api('PUT', '/rooms/main/session', { playing: true });
  return share;
}

/** Everyone comes to a session at once, and again after the server is killed. The host pauses as the last comes in. */
async function rush(scope: Scope): Promise<Figures> {
  const flags = ['--data', scope.folder()];
  const server = await startServer(scope, { wrap: SERVERS_CORE, flags });
  await server.api('PUT', '/rooms/main/session', { service: await compileService(scope, server) });
  await sleep(2000);
  const crowd = Crowd.in(scope);
  await crowd.admit(server.room.listenUrl, CROWD, 10);
  const served = await crowd.await(hasJoined, 30);
  const first = {
    served,
    'seconds to be served, p99': p99(crowd, joinSeconds),
    '% told of a pause': await percentToldOfPause(server, crowd),
  };
  const { failures } = crowd;
  await sleep(5000);

  process.kill(server.pid, 'SIGKILL');
  await server.exited;
  const killedAt = now();
  const again = await startServer(scope, {
    wrap: SERVERS_CORE,
    flags: [...flags, '--port', new URL(server.base).port],
  });
  const back = await crowd.await(({ greetedAt = 0 }) => greetedAt > killedAt, 30);
  const second = {
    back,
    'seconds from the kill until then': now() - killedAt,
    '% told of a pause then': await percentToldOfPause(again, crowd),
  };
  await sleep(10_000);
  return { ...first, failures, ...second, late: crowd.late, MB: megabytes(again.pid) };
}

/** Each room is at its own place in the service, and has one listener. */
async function rooms(scope: Scope): Promise<Figures> {
  const server = await startServer(scope, { wrap: SERVERS_CORE });
  const service = await compileService(scope, server);
  const crowd = Crowd.in(scope);
  for (let index = 0; index < ROOMS; index++) {
    const { id, listenUrl } = await server.api<{ id: string; listenUrl: string }>('POST', '/rooms', {
      name: `Room ${index}`,
    });
    await server.api('PUT', `/rooms/${id}/session`, { service, position: index / 10 });
    await crowd.admit(listenUrl, 1, 0);
  }
  const served = await crowd.await(hasJoined, 20);
  const cpu = await cpuShare(server.pid, 10);
  const playing = (await server.api<{ state: string }[]>('GET', '/rooms')).filter(({ state }) => state === 'session');
  const costs = { ffmpegs: children(server.pid).length, MB: megabytes(server.pid), '% of a core': cpu };
  return { sessions: playing.length, served, late: crowd.late, ...costs };
}

export async function run(): Promise<void> {
  await execa('taskset', ['--all-tasks', '--pid', '--cpu-list', '1', String(process.pid)]);
  await runCases({
    segments: () => Scope.run((scope) => segments(scope, SERVERS_CORE)),
    parts: () => Scope.run((scope) => broadcast(scope, CROWD / 10, 2)),
    whole: () => Scope.run((scope) => broadcast(scope, CROWD, 8)),
    rush: () => Scope.run(rush),
    rooms: () => Scope.run(rooms),
  });
}
