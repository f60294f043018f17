// How `doctor` tells its own data folder's server from anything else that may hold the ports.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { inputsAnswer } from '../contract/answers/inputs.ts';
import { roomAnswer } from '../contract/answers/rooms.ts';
import { localServerId } from '../net/public-url-check.ts';
import { isEveryAddress, reachableHost } from '../server/network.ts';
import type { Settings } from '../server/settings.ts';
import { DATA } from '../store/folder.ts';

const TIME_LIMIT_SECONDS = 15;
const roomsAnswer = z.array(roomAnswer.pick({ id: true, rtmpUrl: true }));

/** The ports that a running server holds. */
export interface HeldPorts {
  http: number;
  rtmp: number | undefined;
  rtmps: number | undefined;
  srt: number[];
}

export function localUrl({ host, port, tlsCert }: Settings): string {
  return `${tlsCert ? 'https' : 'http'}://${isEveryAddress(host) ? '127.0.0.1' : reachableHost(host)}:${port}`;
}

const portOf = (url: string | null | undefined): number | undefined => (url ? Number(new URL(url).port) : undefined);

async function ask(url: string, token: string): Promise<unknown> {
  const request = (url.startsWith('https:') ? https : http).get(url, {
    headers: { Authorization: `Bearer ${token}` },
    signal: AbortSignal.timeout(TIME_LIMIT_SECONDS * 1000),
    agent: false,
    // The address is this computer's, and the certificate is for the public name.
    rejectUnauthorized: false,
  });
  const [response] = await once(request, 'response');
  return json(response);
}

/** Undefined unless what answers on `--port` is an Evensong that takes this data folder's admin token. */
export async function portsOfOwnServer(settings: Settings): Promise<HeldPorts | undefined> {
  const base = localUrl(settings);
  try {
    // This comes first, so that the token is not sent to some other program that has the port.
    await localServerId(base);
    const token =
      process.env.EVENSONG_ADMIN_TOKEN?.trim() || readFileSync(join(settings.data, DATA.adminToken), 'utf8').trim();
    const rooms = roomsAnswer.parse(await ask(`${base}/api/rooms`, token));
    const held: HeldPorts = { http: settings.port, rtmp: portOf(rooms[0]?.rtmpUrl), rtmps: undefined, srt: [] };
    if (settings.rtmpsPort === undefined && !settings.srtPorts) return held;
    for (const { id } of rooms) {
      const { rtmpsUrl, srt } = inputsAnswer.parse(await ask(`${base}/api/rooms/${id}/inputs`, token));
      held.rtmps = portOf(rtmpsUrl);
      if (srt) held.srt.push(srt.port);
    }
    return held;
  } catch {
    return undefined;
  }
}
