import { EvensongError } from '../../base/errors.ts';
import { RateLimit } from '../../base/rate-limit.ts';
import { MAX_PRAYERS_KEPT } from '../../sync/protocol/prayers.ts';

const MAX_REMEMBERED = 5000;
const MINUTE = 60;
const DAY = 86_400;
const DEVICE_BURST = 5;
/**
 * A whole congregation may share one address and write at the same moment, so an address may use its day's share at
 * once. That share is half of what a room keeps, so that no one sender can fill the room overnight.
 */
const DAILY_SHARE = { device: 20, address: MAX_PRAYERS_KEPT / 2 };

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
    const { device } = sender;
    if (device !== undefined && !this.#limitOf(`${room} burst ${device}`, 1 / MINUTE, DEVICE_BURST).allows(now)) {
      const message = 'Many requests have come from this device. Wait a minute, and send it again.';
      throw new EvensongError('too-many', message, { retryAfter: MINUTE });
    }
    for (const kind of ['device', 'address'] as const) {
      if (sender[kind] === undefined) continue;
      const share = DAILY_SHARE[kind];
      if (this.#limitOf(`${room} ${kind} ${sender[kind]}`, share / DAY, share).allows(now)) continue;
      throw new EvensongError('conflict', `This ${kind} has sent its ${share} requests for the day. Send it later.`);
    }
  }

  #limitOf(key: string, perSecond: number, burst: number): RateLimit {
    const limit = this.#limits.get(key) ?? new RateLimit(perSecond, burst);
    this.#limits.delete(key);
    this.#limits.set(key, limit);
    const [oldest = key] = this.#limits.keys();
    if (this.#limits.size > MAX_REMEMBERED) this.#limits.delete(oldest);
    return limit;
  }
}
