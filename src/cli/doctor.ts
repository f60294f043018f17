import { createServer } from 'node:net';
import { Command } from 'commander';
import { messageOf } from '../base/errors.ts';
import { findFfmpeg } from '../ffmpeg/find.ts';
import { openDataFolder } from '../store/folder.ts';
import { listen } from './network.ts';
import { type Settings, withSettings } from './settings.ts';

async function doctor({ data, host, port, rtmpPort }: Settings): Promise<void> {
  const [http, rtmp] = [createServer(), createServer()];
  const checks: (() => Promise<string>)[] = [
    async () => {
      const { version, path, warning = '' } = await findFfmpeg();
      return `ffmpeg ${version} (${path}) works. ${warning}`.trim();
    },
    async () => {
      const folder = openDataFolder(data);
      folder.database.close();
      return `The data folder ${folder.path} can be written.`;
    },
    async () => `Port ${await listen(http, host, port, '--port')} is free for listeners.`,
    async () => `Port ${await listen(rtmp, host, rtmpPort, '--rtmp-port')} is free for OBS.`,
  ];
  for (const check of checks) {
    try {
      console.log(`ok       ${await check()}`);
    } catch (error) {
      console.log(`PROBLEM  ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }
  http.close();
  rtmp.close();
}

export function doctorCommand(): Command {
  return withSettings(new Command('doctor').description('check that the server could start')).action(doctor);
}
