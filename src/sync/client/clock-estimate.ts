/** One round trip: `sent` and `received` on the device's monotonic clock, `server` on the server's. */
export interface Probe {
  sent: number;
  server: number;
  received: number;
}

const WINDOW_SECONDS = 300;
const MAX_PROBES = 400;
/** Two crystals differ by about this much, and by no more than `MAX_DRIFT`. */
const USUAL_DRIFT = 40e-6;
const MAX_DRIFT = 300e-6;
const DRIFT_STEP = 5e-6;
/** A probe that contradicts the estimate by more than this shows that the device has slept. */
const JUMP_SECONDS = 0.02;

interface Fit {
  /** Server time minus device time, at device time `at`. */
  offset: number;
  at: number;
  drift: number;
  /** About how far off the offset may be, apart from a lopsided link, which no probe can show. */
  uncertainty: number;
}

/**
 * The lowest and highest offset at `at` that the probes allow, given this drift and that no message arrives before it
 * was sent.
 */
function bounds(probes: readonly Probe[], at: number, drift: number): { low: number; high: number } {
  let low = Number.NEGATIVE_INFINITY;
  let high = Number.POSITIVE_INFINITY;
  for (const { sent, server, received } of probes) {
    high = Math.min(high, server - sent + drift * (at - sent));
    low = Math.max(low, server - received + drift * (at - received));
  }
  return { low, high };
}

/**
 * The fastest trip out and the fastest trip back, taken separately, bound the offset from either side; the estimate is
 * their middle. The true drift leaves the widest gap between those bounds, so each possible drift is weighted by its
 * gap and by how usual it is. With few probes that comes to no drift at all.
 */
function fit(probes: readonly Probe[], at: number): Fit {
  const candidates: { drift: number; offset: number; gap: number }[] = [];
  for (let drift = -MAX_DRIFT; drift <= MAX_DRIFT; drift += DRIFT_STEP) {
    const { low, high } = bounds(probes, at, drift);
    candidates.push({ drift, offset: (low + high) / 2, gap: high - low });
  }
  const widest = Math.max(...candidates.map(({ gap }) => gap));
  const trips = probes.map(({ sent, received }) => received - sent).sort((a, b) => a - b);
  const jitter = Math.max(0, (trips[trips.length >> 1] ?? 0) - widest) / 2;
  // The fastest of n trips is slower than the link's best by about this much.
  const uncertainty = (2 * jitter) / probes.length + 20e-6;

  const sum = { weight: 0, offset: 0, drift: 0 };
  const base = candidates[0]?.offset ?? 0;
  for (const { drift, offset, gap } of candidates) {
    const weight = Math.exp((gap - widest) / uncertainty - (drift / USUAL_DRIFT) ** 2 / 2);
    sum.weight += weight;
    sum.offset += weight * (offset - base);
    sum.drift += weight * drift;
  }
  return { offset: base + sum.offset / sum.weight, at, drift: sum.drift / sum.weight, uncertainty };
}

/** The server's clock as seen from a device. It never reads the device's wall clock. */
export class ClockEstimate {
  #probes: Probe[] = [];
  #fit: Fit | undefined;

  /** How many probes it rests on. */
  get size(): number {
    return this.#probes.length;
  }

  /** In seconds. Infinite until there are enough probes to show the link's jitter. */
  get uncertainty(): number {
    return this.#fit && this.size >= 5 ? this.#fit.uncertainty : Number.POSITIVE_INFINITY;
  }

  add(probe: Probe): void {
    if (this.#contradicts(probe)) this.#probes = [];
    this.#probes = [...this.#probes.filter(({ sent }) => sent > probe.sent - WINDOW_SECONDS), probe].slice(-MAX_PROBES);
    this.#fit = fit(this.#probes, probe.received);
  }

  /** Forgets the probes. The last estimate serves until a new one comes, so that sound need not stop. */
  restart(): void {
    this.#probes = [];
  }

  /** The server's time at the device's time `local`; undefined before the first probe. */
  serverTime(local: number): number | undefined {
    return this.#fit && local + this.#fit.offset + this.#fit.drift * (local - this.#fit.at);
  }

  #contradicts({ sent, server, received }: Probe): boolean {
    const earliest = this.serverTime(sent) ?? server;
    const latest = this.serverTime(received) ?? server;
    // An estimate from a few slow probes can be far off without any jump, so the bounds must cross as well.
    if (server > earliest - JUMP_SECONDS && server < latest + JUMP_SECONDS) return false;
    const { low, high } = bounds([...this.#probes, { sent, server, received }], received, this.#fit?.drift ?? 0);
    return low > high + JUMP_SECONDS;
  }
}
