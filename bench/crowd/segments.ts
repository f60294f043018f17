// How many times a second one core can send a live segment: by Evensong, by nginx, and by a bare node:http server.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { quantile } from '../../src/base/math.ts';
import { NOISE } from '../ear/audience.ts';
import { startNginx } from '../support/nginx.ts';
import { answers, freePort } from '../support/ports.ts';
import { film, publish } from '../support/publisher.ts';
import type { Figures } from '../support/runs.ts';
import type { Scope } from '../support/scope.ts';
import { startServer } from '../support/server.ts';

const BARE_SERVER = fileURLToPath(new URL('bare-server.ts', import.meta.url));
const NGINX_TUNING = 'sendfile on; tcp_nopush on; open_file_cache max=10; keepalive_requests 1000000;';
/** A shared machine's speed drifts, so the servers take short turns, and each is compared within its own round. */
const ROUNDS = 5;
const TURN_SECONDS = 2;

type Round = Record<'evensong' | 'nginx' | 'bare', number>;

async function requestsPerSecond(url: string): Promise<number> {
  const { stdout } = await execa('wrk', ['--threads=1', '--connections=64', `--duration=${TURN_SECONDS}`, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
  return Number(/Requests\/sec: +([\d.]+)/.exec(stdout)?.[1]);
}

async function lastLinkIn(playlistUrl: string): Promise<string> {
  const playlist = await (await fetch(playlistUrl)).text();
  return new URL(playlist.match(/^[^#\n].*/gm)?.at(-1) ?? '', playlistUrl).href;
}

async function startBareServer(scope: Scope, file: string, wrap: string[]): Promise<string> {
  const port = await freePort();
  const [command = '', ...args] = [...wrap, process.execPath, '--import', 'tsx', BARE_SERVER, file, String(port)];
  scope.start(command, args);
  const url = `http://127.0.0.1:${port}/`;
  await answers(url);
  return url;
}

/** `wrap` pins a server to the core that all three share. The room stays live, so its mixer costs each the same. */
export async function segments(scope: Scope, wrap: string[]): Promise<Figures> {
  const { room } = await startServer(scope, { wrap });
  publish(scope, await film(scope, NOISE, 60), room.rtmpUrl);
  await sleep(5000);
  const evensong = await lastLinkIn(await lastLinkIn(room.hlsUrl));
  const folder = scope.folder();
  const file = join(folder, 'segment.m4s');
  writeFileSync(file, Buffer.from(await (await fetch(evensong)).arrayBuffer()));
  const nginx = await startNginx(scope, `server { listen 443; root ${folder}; ${NGINX_TUNING} }`, { wrap });
  const bare = await startBareServer(scope, file, wrap);

  // Node needs a first turn to compile its code.
  for (const url of [evensong, bare]) await requestsPerSecond(url);
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) {
    rounds.push({
      evensong: await requestsPerSecond(evensong),
      nginx: await requestsPerSecond(`${nginx}/segment.m4s`),
      bare: await requestsPerSecond(bare),
    });
  }
  const median = (figure: (round: Round) => number): number => quantile(rounds.map(figure), 0.5);
  return {
    ratio: median((round) => round.evensong / round.nginx),
    'bare node:http’s ratio': median((round) => round.bare / round.nginx),
    'a second': median((round) => round.evensong),
    'nginx’s': median((round) => round.nginx),
    'bare node:http’s': median((round) => round.bare),
  };
}
