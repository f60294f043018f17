import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import type { Scope } from '../support/scope.ts';
import { threads } from '../support/usage.ts';

/** Samples a second of every recording, which resolves 0.125 ms. */
export const RATE = 8000;

export interface Hall {
  /** Makes a program play into one seat. */
  environment(seat: number): Record<string, string>;
  /** Where in the recordings an instant of `Date.now()` lies, in seconds. Good to about 20 ms. */
  timeOf(milliseconds?: number): number;
  recordings(): Float32Array[];
}

/** As on a phone, the threads that make the sound come before all else. It needs root. */
export async function hurrySound(): Promise<void> {
  for (const { id, name } of threads(process.pid)) {
    if (/^(pulseaudio|threaded-ml|Audio)/.test(name)) await execa('chrt', ['--rr', '--pid', '5', String(id)]);
  }
}

/** A private PulseAudio server with one channel for each seat, all recorded on one sample clock. */
export async function openHall(scope: Scope, seats: number): Promise<Hall> {
  const home = scope.folder();
  const socket = join(home, 'socket');
  const channels = Array.from({ length: seats }, (_, seat) => `aux${seat}`);
  const modules = [
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
    `module-null-sink sink_name=hall rate=48000 channels=${seats} channel_map=${channels}`,
    ...channels.map(
      (channel) =>
        `module-remap-sink sink_name=${channel} master=hall remix=no channels=1 channel_map=mono master_channel_map=${channel}`,
    ),
  ];
  const flags = ['-n', '--exit-idle-time=-1', '--disable-shm', '--use-pid-file=no'];
  scope.start('pulseaudio', [...flags, ...modules.map((module) => `--load=${module}`)], {
    env: { HOME: home, XDG_RUNTIME_DIR: home },
  });
  for (let tries = 0; !existsSync(socket); tries++) {
    if (tries === 100) throw new Error('PulseAudio did not start. Install pulseaudio and pulseaudio-utils.');
    await sleep(50);
  }

  const server = { PULSE_SERVER: `unix:${socket}` };
  const format = ['--raw', '--format=float32le', `--rate=${RATE}`, `--channels=${seats}`, `--channel-map=${channels}`];
  const { stdout } = scope.start('parec', ['--device=hall.monitor', '--latency-msec=20', ...format], {
    env: server,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const chunks: Buffer[] = [];
  let seconds = 0;
  let beganAt = Number.POSITIVE_INFINITY;
  stdout?.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    seconds += chunk.length / 4 / seats / RATE;
    beganAt = Math.min(beganAt, Date.now() / 1000 - seconds);
  });
  if (stdout) await once(stdout, 'data', { signal: AbortSignal.timeout(10_000) });

  return {
    environment: (seat) => ({ ...server, PULSE_SINK: `aux${seat}` }),
    timeOf: (milliseconds = Date.now()) => milliseconds / 1000 - beganAt,
    recordings() {
      const all = Buffer.concat(chunks);
      const length = Math.floor(all.length / 4 / seats);
      return channels.map((_, seat) =>
        Float32Array.from({ length }, (_, i) => all.readFloatLE(4 * (i * seats + seat))),
      );
    },
  };
}
