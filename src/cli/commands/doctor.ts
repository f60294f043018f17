import { existsSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { join, resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { Command } from 'commander';
import { EvensongError, messageOf } from '../../base/errors.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import { bindUdp, checkSrt } from '../../ingest/srt/listener.ts';
import { checkPublicUrl, localServerId } from '../../net/public-url-check.ts';
import { listen } from '../../server/network.ts';
import type { Settings } from '../../server/settings.ts';
import { openStandIn } from '../../server/stand-in.ts';
import { withCertificate } from '../../server/web-server.ts';
import { claimDataFolder, DATA, openDataFolder } from '../../store/folder.ts';
import { type HeldPorts, localUrl, portsOfOwnServer } from '../running-server.ts';
import { withSettings } from '../settings/flags.ts';

const PROBLEM = 'PROBLEM  ';

async function checkSrtPorts(host: string, [first, last]: [number, number], held: number[] = []): Promise<string> {
  await checkSrt(await findFfmpeg());
  for (let port = first; port <= last; port++) {
    if (!held.includes(port)) (await bindUdp(host, port)).close();
  }
  return `UDP ports ${first} to ${last} are free for SRT${held.length > 0 ? ', or in use by this Evensong' : ''}.`;
}

/** Whatever answers probes on the server's port: a stand-in, or else the server that is running there. */
async function probeTarget(settings: Settings, publicUrl: string): Promise<{ serverId: string; close?(): void }> {
  try {
    return await openStandIn(settings, publicUrl);
  } catch {
    const serverId = await localServerId(localUrl(settings)).catch(() => {
      throw new Error(`${publicUrl} cannot be checked until Evensong can use its port. Mend the problems above.`);
    });
    return { serverId };
  }
}

async function checkPublicAddress(settings: Settings, publicUrl: string): Promise<string> {
  const target = await probeTarget(settings, publicUrl);
  const { problems } = await checkPublicUrl(publicUrl, target.serverId);
  target.close?.();
  if (problems.length > 0) throw new Error(problems.join(`\n${PROBLEM}`));
  return `${publicUrl} leads back here, and sockets and blocking reloads get through.`;
}

async function doctor(settings: Settings): Promise<void> {
  const { data, host, port, rtmpPort, rtmpsPort, srtPorts, tlsCert, tlsKey, publicUrl } = settings;
  const [http, rtmp, rtmps] = [createServer(), createServer(), createServer()];
  /** Known once the data folder has been checked, if its server is running. */
  let held: HeldPorts | undefined;
  async function checkPort(
    server: Server,
    wanted: number,
    own: number | undefined,
    flag: string,
    use: string,
  ): Promise<string> {
    if (wanted === own) return `Port ${wanted} is in use by this Evensong, for ${use}.`;
    return `Port ${await listen(server, host, wanted, flag)} is free for ${use}.`;
  }
  const checks: (() => Promise<string>)[] = [
    async () => {
      const { version, path, warning = '' } = await findFfmpeg();
      return `ffmpeg ${version} (${path}) works. ${warning}`.trim();
    },
    async () => {
      try {
        claimDataFolder(data).close();
      } catch (error) {
        if (error instanceof EvensongError && error.kind === 'conflict') held = await portsOfOwnServer(settings);
        if (!held) throw error;
        return `Evensong is running with the data folder ${resolve(data)}, and answers.`;
      }
      // Opening would create the database, and the first `serve` would then not take the folder for a new one.
      if (existsSync(join(data, DATA.database))) openDataFolder(data).database.close();
      return `The data folder ${resolve(data)} can be written.`;
    },
    () => checkPort(http, port, held?.http, '--port', 'listeners'),
    () => checkPort(rtmp, rtmpPort, held?.rtmp, '--rtmp-port', 'OBS'),
  ];
  if (tlsCert || tlsKey || rtmpsPort !== undefined) {
    checks.push(async () => {
      withCertificate(rtmpsPort === undefined ? 'HTTPS' : 'RTMPS', settings, createSecureContext);
      return 'The certificate and its key belong together.';
    });
  }
  if (rtmpsPort !== undefined) {
    checks.push(() => checkPort(rtmps, rtmpsPort, held?.rtmps, '--rtmps-port', 'RTMPS'));
  }
  if (srtPorts) checks.push(() => checkSrtPorts(host, srtPorts, held?.srt));
  if (publicUrl) {
    checks.push(() => {
      // The stand-in needs the port.
      http.close();
      return checkPublicAddress(settings, publicUrl);
    });
  }
  for (const check of checks) {
    try {
      console.log(`ok       ${await check()}`);
    } catch (error) {
      console.log(PROBLEM + messageOf(error));
      process.exitCode = 1;
    }
  }
  for (const server of [http, rtmp, rtmps]) server.close();
}

export function doctorCommand(): Command {
  return withSettings(
    new Command('doctor').description(
      'check that the server could start or is running, and that its public address works',
    ),
  ).action(doctor);
}
