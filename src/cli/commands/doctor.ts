import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { Command } from 'commander';
import { messageOf } from '../../base/errors.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import { bindUdp, checkSrt } from '../../ingest/srt/listener.ts';
import { listen } from '../../server/network.ts';
import type { Settings } from '../../server/settings.ts';
import { withCertificate } from '../../server/web-server.ts';
import { claimDataFolder, DATA, openDataFolder } from '../../store/folder.ts';
import { withSettings } from '../settings/flags.ts';

async function checkSrtPorts(host: string, [first, last]: [number, number]): Promise<string> {
  await checkSrt(await findFfmpeg());
  for (let port = first; port <= last; port++) (await bindUdp(host, port)).close();
  return `UDP ports ${first} to ${last} are free for SRT.`;
}

async function doctor(settings: Settings): Promise<void> {
  const { data, host, port, rtmpPort, rtmpsPort, srtPorts, tlsCert, tlsKey } = settings;
  const [http, rtmp, rtmps] = [createServer(), createServer(), createServer()];
  const checks: (() => Promise<string>)[] = [
    async () => {
      const { version, path, warning = '' } = await findFfmpeg();
      return `ffmpeg ${version} (${path}) works. ${warning}`.trim();
    },
    async () => {
      claimDataFolder(data).close();
      // Opening would create the database, and the first `serve` would then not take the folder for a new one.
      if (existsSync(join(data, DATA.database))) openDataFolder(data).database.close();
      return `The data folder ${resolve(data)} can be written.`;
    },
    async () => `Port ${await listen(http, host, port, '--port')} is free for listeners.`,
    async () => `Port ${await listen(rtmp, host, rtmpPort, '--rtmp-port')} is free for OBS.`,
  ];
  if (tlsCert || tlsKey || rtmpsPort !== undefined) {
    checks.push(async () => {
      withCertificate(rtmpsPort === undefined ? 'HTTPS' : 'RTMPS', settings, createSecureContext);
      return 'The certificate and its key belong together.';
    });
  }
  if (rtmpsPort !== undefined) {
    checks.push(async () => `Port ${await listen(rtmps, host, rtmpsPort, '--rtmps-port')} is free for RTMPS.`);
  }
  if (srtPorts) checks.push(() => checkSrtPorts(host, srtPorts));
  for (const check of checks) {
    try {
      console.log(`ok       ${await check()}`);
    } catch (error) {
      console.log(`PROBLEM  ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }
  for (const server of [http, rtmp, rtmps]) server.close();
}

export function doctorCommand(): Command {
  return withSettings(new Command('doctor').description('check that the server could start')).action(doctor);
}
