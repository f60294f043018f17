import { ClockEstimate } from '../../../src/sync/client/clock-estimate.ts';
import { Follower } from '../../../src/sync/client/follower.ts';
import { random } from '../../support/sound.ts';

/** Crystals are fractions fast; the rest are seconds. */
const IDEAL = {
  seed: 1,
  clockCrystal: 0,
  soundCrystal: 0,
  /** One-way delay, and the jitter on the way up and on the way down. */
  link: [0.001, 0, 0],
  /** How late a change of rate shows. */
  lag: 0.15,
  seekCost: 0.08,
  seekScatter: 0.01,
  /** A pause loses what it lasts, give or take this. */
  pauseScatter: 0.003,
  /** Readings move in steps of this, and are off by up to `noise`. */
  coarse: 0,
  noise: 0.0003,
  /** By how much the output misjudges its latency at a server time. */
  misjudged: () => 0,
  /** Timers fire up to this late. */
  late: 0.004,
  /** The newest position that has arrived, and that can be sought to, at a server time. */
  arrived: () => Number.POSITIVE_INFINITY,
  latest: () => Number.POSITIVE_INFINITY,
  quietAt: () => undefined,
  /** What else the page tells the follower, at the server time that is being heard. */
  told: () => ({}),
};

/** A device, with its link, its clocks and its media element, following a plan. `time` is the true server time. */
export function simulate(method, plan, traits = {}) {
  const device = { ...IDEAL, ...traits };
  const next = random(device.seed);
  const follower = new Follower(method);
  const clock = new ClockEstimate();
  const element = { position: 0, playing: false, rates: [{ from: 0, rate: 1 }], busyUntil: 0, starved: false };
  let [slept, probeAt] = [0, 0];
  const local = (time) => time * (1 + device.clockCrystal) - slept - 12_345;

  function probe() {
    const [delay, up, down] = device.link;
    const server = sim.time - delay - down * next();
    clock.add({ sent: local(server - delay - up * next()), server, received: local(sim.time) });
    probeAt = sim.time + (clock.size < 100 ? 0.05 : 3);
  }

  function playUntil(end) {
    while (sim.time < end) {
      const until = Math.min(
        end,
        element.rates[1]?.from ?? end,
        element.busyUntil > sim.time ? element.busyUntil : end,
      );
      const moving = element.playing && sim.time >= element.busyUntil;
      const wanted = element.position + (until - sim.time) * element.rates[0].rate * (1 + device.soundCrystal);
      element.starved = wanted > device.arrived(until) - (element.starved ? 0.2 : 0);
      if (moving && !element.starved) element.position = wanted;
      sim.time = until;
      if (element.rates[1]?.from <= until) element.rates.shift();
    }
  }

  function step() {
    if (sim.time >= probeAt) probe();
    const stale = device.coarse && sim.time % device.coarse;
    const flowing = element.playing && sim.time >= element.busyUntil && !element.starved;
    const reading = {
      position: element.position + device.misjudged(sim.time) - (flowing ? stale + device.noise * (next() - 0.5) : 0),
      flowing,
      bufferedTo: device.arrived(sim.time),
      earliest: -4,
      latest: device.latest(sim.time),
    };
    const now = clock.serverTime(local(sim.time)) + sim.nudge;
    const orders = follower.step({
      now,
      local: local(sim.time),
      plan: sim.plan,
      reading,
      online: true,
      quietAt: device.quietAt(sim.time),
      ...device.told(sim.time - follower.trailing),
    });
    if (orders.seek !== undefined) {
      element.position = orders.seek;
      element.busyUntil = sim.time + device.seekCost + device.seekScatter * next();
    }
    if (orders.rate !== element.rates.at(-1).rate)
      element.rates.push({ from: sim.time + device.lag, rate: orders.rate });
    if (orders.play && !element.playing && orders.seek === undefined)
      element.position += device.pauseScatter * (2 * next() - 1);
    element.playing = orders.play;
    const audible = orders.audible && orders.play;
    const heard = { time: sim.time, position: element.position, rate: orders.rate, audible };
    playUntil(sim.time + Math.max(0.001, orders.wakeIn) + device.late * next());
    return heard;
  }

  const sim = {
    time: 0,
    nudge: 0,
    plan,
    follower,
    /** What was heard at each step, up to a server time. */
    runTo(end) {
      const trace = [];
      while (sim.time < end) trace.push(step());
      return trace;
    },
    /** The sound device runs dry for a moment. */
    slip(seconds) {
      element.position -= seconds;
    },
    /** Neither the device's clock nor its sound moves meanwhile. */
    sleep(seconds) {
      sim.time += seconds;
      slept += seconds;
    },
  };
  return sim;
}
