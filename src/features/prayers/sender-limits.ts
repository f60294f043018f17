import { EvensongError } from '../../base/errors.ts';
import { RateLimit } from '../../base/rate-limit.ts';

const MAX_REMEMBERED = 5000;
const REFILL_SECONDS = 60;
/** A whole congregation may share one address, so an address is allowed far more than a device. */
const BURST = { device: 5, address: 100 };

/** Who is calling. It is kept in memory only, and never beside a request's words. */
export interface Sender {
  address: string;
  /** A random id that a page makes for itself. */
  device?: string;
}

/** How fast requests may be sent to each room. */
export class SenderLimits {
  /** In order of last use, so that the first is the one to forget. */
  readonly #limits = new Map<string, RateLimit>();

  /** Throws if this request is one too many. The device is checked first, so that it cannot use up its neighbours' share. */
  admit(room: string, sender: Sender, now: number): void {
    for (const kind of ['device', 'address'] as const) {
      if (sender[kind] === undefined || this.#limitOf(`${room} ${kind} ${sender[kind]}`, BURST[kind]).allows(now))
        continue;
      throw new EvensongError(
        'too-many',
        `Many requests have come from this ${kind}. Wait a minute, and send it again.`,
        {
          retryAfter: REFILL_SECONDS,
        },
      );
    }
  }

  #limitOf(key: string, burst: number): RateLimit {
    const limit = this.#limits.get(key) ?? new RateLimit(1 / REFILL_SECONDS, burst);
    this.#limits.delete(key);
    this.#limits.set(key, limit);
    const [oldest = key] = this.#limits.keys();
    if (this.#limits.size > MAX_REMEMBERED) this.#limits.delete(oldest);
    return limit;
  }
}
