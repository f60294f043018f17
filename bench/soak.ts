// Six hours of one broadcast, on a clock that runs as fast as the encoder can, to show that memory stays flat.
import { setImmediate as turn } from 'node:timers/promises';
import { pino } from 'pino';
import { FRAME_SAMPLES, FRAME_SECONDS } from '../src/audio/aac.ts';
import { silentPcm } from '../src/audio/pcm.ts';
import { quantile } from '../src/base/math.ts';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { SEGMENT_SECONDS } from '../src/hls/live/playlist.ts';
import { startServer } from '../src/server/server.ts';
import { manualClock } from '../test/support/clock.ts';
import { type Figures, runCases } from './support/runs.ts';
import { Scope } from './support/scope.ts';
import { megabytes } from './support/usage.ts';

const HOURS = 6;
/** The publisher's clock is 0.5% fast. */
const PACKET_SECONDS = FRAME_SECONDS / 1.005;

async function soak(scope: Scope): Promise<Figures> {
  const clock = manualClock(0);
  const settings = { data: scope.folder(), host: '127.0.0.1', port: 0, rtmpPort: 0, logLevel: 'warn', cacheGb: 1 };
  const world = { ffmpeg: await findFfmpeg(), log: pino({ level: 'warn' }), clock, wallTime: clock.now };
  const server = await startServer(settings, world);
  scope.defer(() => server.close());
  const room = server.rooms.main;
  const sink = room.admit({
    description: 'soak',
    bytes: 0,
    lastHeardAt: Number.POSITIVE_INFINITY,
    close: async () => {},
  });
  const stream = room.tuneIn().track('audio');
  const speech = silentPcm(FRAME_SAMPLES).map(() => 0.2 * (Math.random() - 0.5));
  // Every stage runs throughout, but nine minutes in ten the mix is silent, which the encoder gets through far sooner.
  const isHeard = (): boolean => clock.now() % 600 < 60;
  clock.every(30, () => room.broadcast?.desk.channels.background.set({ muted: !isHeard() }));
  clock.every(PACKET_SECONDS, () => sink.sound(isHeard() ? speech : silentPcm(FRAME_SAMPLES)));
  const samples: number[] = [];
  clock.every(60, () => samples.push(megabytes(process.pid)));

  await turn();
  // The broadcast has a head start of over a segment, so each part is out before the clock is moved on past it.
  for (let part = 0; clock.now() < HOURS * 3600; part++) {
    clock.advance(SEGMENT_SECONDS / 5);
    await new Promise<void>((resolve) => stream?.whenReached(Math.floor(part / 5) + 1, part % 5, resolve));
    stream?.playlist();
  }
  const hour = (index: number): number => quantile(samples.slice(60 * index, 60 * index + 60), 0.5);
  const hours = Array.from({ length: HOURS }, (_, index) => [`MB in hour ${index + 1}`, hour(index)]);
  return { 'last hour to first': hour(HOURS - 1) / hour(0), ...Object.fromEntries(hours) };
}

export function run(): Promise<void> {
  return runCases({ broadcast: () => Scope.run(soak) });
}
