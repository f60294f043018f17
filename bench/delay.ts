// From a speaker's mouth to three listeners' ears, beside MediaMTX. Needs PulseAudio, and `mediamtx` for its case.
import { setTimeout as sleep } from 'node:timers/promises';
import { quantile } from '../src/base/math.ts';
import { silences, times } from './ear/analysis.ts';
import { type Browser, SETTLE_SECONDS, seatInHall } from './ear/audience.ts';
import { openHall } from './ear/hall.ts';
import { type Network, throughLink } from './ear/link.ts';
import { speak } from './ear/speaker.ts';
import { withCoresAwake } from './support/cores.ts';
import { startMediaMtx } from './support/mediamtx.ts';
import { type Figures, runCases } from './support/runs.ts';
import type { Scope } from './support/scope.ts';
import { startServer } from './support/server.ts';

const SEATS = 3;
const SECONDS = 30;
const WORSENS_AFTER_SECONDS = 12;
const SLOW: Network = { delay: 60, jitter: 40 };

type Start = (scope: Scope) => Promise<{ rtmpUrl: string; listenUrl: string }>;

/** The last seat, where it differs from the others. It is then judged apart from them. */
interface OddSeat {
  browser?: Browser;
  network?: Network;
  /** What its link becomes in the middle of the run. */
  worsensTo?: Network;
}

const evensong =
  (delaySeconds: number): Start =>
  async (scope) => {
    const { room, api } = await startServer(scope);
    await api('PATCH', '/rooms/main', { delaySeconds });
    return room;
  };

const medianOf = (delays: number[]): number => quantile(delays.filter(Number.isFinite), 0.5);

function hear(start: Start, odd?: OddSeat): Promise<Figures> {
  return withCoresAwake(async (scope) => {
    const { rtmpUrl, listenUrl } = await start(scope);
    const hall = await openHall(scope, SEATS);
    const speaker = speak(scope, hall, rtmpUrl);
    const network = { delay: 0, jitter: 0, ...odd?.network };
    const lastUrl = await throughLink(scope, listenUrl, network);
    const { joinedAt } = await seatInHall(scope, hall, [listenUrl, listenUrl, lastUrl], odd?.browser);
    await sleep(1000 * WORSENS_AFTER_SECONDS);
    Object.assign(network, odd?.worsensTo);
    await sleep(1000 * (SECONDS - WORSENS_AFTER_SECONDS + 1));

    const [from, to] = [joinedAt + SETTLE_SECONDS, joinedAt + SECONDS];
    const instants = times(from, to, 0.5);
    const heard = hall.recordings().map((seat) => ({
      delays: instants.map((time) => speaker.delayAt(seat, time)),
      gaps: silences(seat, from, to),
    }));
    if (process.env.SERIES) for (const seat of heard) console.log(seat.delays.map((s) => s.toFixed(3)).join(' '));
    const apart = odd && heard.pop();
    const spreads = instants.map((_, index) => {
      const delays = heard.map((seat) => seat.delays[index] ?? Number.NaN);
      return delays.some(Number.isNaN) ? Number.POSITIVE_INFINITY : 1000 * (Math.max(...delays) - Math.min(...delays));
    });
    return {
      'seconds to the ear': medianOf(heard.flatMap(({ delays }) => delays)),
      'spread p95 ms': quantile(spreads, 0.95),
      dropouts: heard.flatMap(({ gaps }) => gaps).length,
      ...(apart && {
        'the last seat’s seconds, in the end': medianOf(apart.delays.slice(-6)),
        'its dropouts': apart.gaps.length,
        'their seconds': apart.gaps.reduce((sum, gap) => sum + gap.to - gap.from, 0),
      }),
    };
  });
}

export function run(): Promise<void> {
  return runCases({
    conversation: () => hear(evensong(0.5)),
    mediamtx: () => hear(startMediaMtx),
    usual: () => hear(evensong(2)),
    near: () => hear(evensong(0.5), { network: { delay: 15, jitter: 10 } }),
    far: () => hear(evensong(0.5), { network: SLOW }),
    worsening: () => hear(evensong(0.5), { network: { delay: 1, jitter: 0 }, worsensTo: SLOW }),
    firefox: () => hear(evensong(0.5), { browser: 'firefox' }),
    webkit: () => hear(evensong(0.5), { browser: 'webkit' }),
  });
}
