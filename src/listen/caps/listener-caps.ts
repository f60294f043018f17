import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Server } from 'node:net';
import { AAC_BITRATE } from '../../audio/aac.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Status } from '../../contract/answers/status.ts';
import type { CappedCaller } from '../../http/guard.ts';
import { ListenerPlaces } from './listener-places.ts';
import { TrafficCounter } from './traffic-counter.ts';

const FULL = 'As many are listening as this server can take. Try again in a moment.';
const RETRY_SECONDS = 10;
const MEASURE_OVER_SECONDS = 10;
/** The sound, and the playlists and headers that go with it. */
const LISTENER_BITS_A_SECOND = 1.25 * AAC_BITRATE;
const TICKET = /(?:^|; )evensong_place=([0-9a-f]{24})/;

// What may follow `/r/:room`: a page, a player's first request, a lasting connection, and a player's later requests.
const PAGE = '(?:/screen|/embed)?';
const ENTRANCE = String.raw`/live\.m3u8|/live\.mpd|/session/\w+/index\.m3u8`;
const LASTING = String.raw`/socket|/live\.mp3`;
const PLAYING = String.raw`/live/[^/?]+\.m3u8|/session/\w+/[^/?]+\.m4s`;
const STEP = new RegExp(String.raw`^/r/[^/?]+(?:${PAGE}|${ENTRANCE}|(${LASTING})|(${PLAYING}))/?(?:$|\?(.*))`, 'i');

/**
 * Classifies a listener's request. Only `arrives` and `connects` can be refused, so a cap never stops sound that is
 * playing.
 */
function stepOf(url: string): 'arrives' | 'connects' | 'plays' | 'other' {
  const [matched, lasting, playing, query = ''] = STEP.exec(url) ?? [];
  if (lasting) return 'connects';
  // Requests marked `synced` are our own page's. It is counted by its socket, as its media may come through a cache.
  if (!matched || /\bsynced=/.test(query)) return 'other';
  return playing || /\bstream=/.test(query) ? 'plays' : 'arrives';
}

interface Needs {
  settings: { maxListeners?: number; maxMbps?: number; mediaUrl?: string };
  clock: Clock;
  http: Server;
  rooms: { find(id: string): unknown };
}

/** The caps on listeners and on bandwidth, over all rooms. */
export class ListenerCaps {
  readonly isCapped: boolean;
  readonly #needs: Needs;
  readonly #places: ListenerPlaces;
  readonly #traffic: TrafficCounter;
  /**
   * The lasting connections that have a place. The guard checks them again whenever a key changes, and they must not
   * take a second one.
   */
  readonly #admitted = new WeakSet<IncomingMessage>();
  readonly #stopSweeping: Cancel | undefined;
  /** The running totals at each of the last few seconds, from which the bandwidth is measured. */
  readonly #samples: { at: number; bytes: number; arrivals: number }[] = [];
  #refusals = 0;

  constructor(needs: Needs) {
    const { settings, clock, http } = needs;
    this.isCapped = Boolean(settings.maxListeners || settings.maxMbps);
    this.#needs = needs;
    this.#places = new ListenerPlaces(clock);
    this.#traffic = new TrafficCounter(http);
    this.#sample();
    this.#stopSweeping = this.isCapped
      ? clock.every(1, () => {
          this.#places.sweep();
          this.#sample();
        })
      : undefined;
  }

  /** Throws if this is a newcomer for whom there is no place. */
  admit(request: IncomingMessage, { room, device, isExempt }: CappedCaller): void {
    const { headers, method, url = '' } = request;
    const listener = TICKET.exec(headers.cookie ?? '')?.[1] ?? device;
    const step = stepOf(url);
    if (step !== 'connects' && this.#places.renew(listener)) return;
    if (step === 'other' || this.#admitted.has(request) || !this.#needs.rooms.find(room) || isExempt()) return;
    if (method === 'HEAD') {
      if (step !== 'plays' && !this.#places.renew(listener) && this.#isFull()) throw this.#refusal();
    } else if (step === 'connects') {
      // On a first visit the page was requested without a ticket, so its place is held under the device's name. The
      // socket has the ticket, and takes that place over.
      this.#places.handOver(device, listener);
      this.#connect(request, listener);
    } else {
      if (step === 'arrives' && this.#isFull()) throw this.#refusal();
      this.#places.hold(listener);
    }
  }

  /**
   * The cookie that identifies a listener, if the page has yet to set one. It tells apart a household's tablets, and
   * still identifies a phone that leaves the Wi-Fi.
   */
  ticketFor({ headers }: IncomingMessage): string | undefined {
    if (!this.isCapped || TICKET.test(headers.cookie ?? '')) return undefined;
    return `evensong_place=${randomBytes(12).toString('hex')}; HttpOnly; SameSite=Lax`;
  }

  report(): Status['crowd'] {
    const { maxListeners, maxMbps } = this.#needs.settings;
    return {
      sentBytes: this.#traffic.sentBytes(),
      places: this.#places.taken,
      isFull: this.#isFull(),
      refusals: this.#refusals,
      maxListeners: maxListeners || null,
      maxMbps: maxMbps || null,
    };
  }

  close(): void {
    this.#stopSweeping?.();
  }

  #connect(request: IncomingMessage, listener: string): void {
    const leave = this.#places.connect(listener, this.#isFull());
    if (!leave) throw this.#refusal();
    this.#admitted.add(request);
    // A WebSocket's place is freed when its connection closes. A stream's is freed when its request does, since a proxy
    // keeps the connection open afterwards.
    (request.headers.upgrade ? request.socket : request).once('close', leave);
  }

  #refusal(): EvensongError {
    this.#refusals++;
    return new EvensongError('unavailable', FULL, { retryAfter: RETRY_SECONDS });
  }

  #sample(): void {
    const { settings, clock } = this.#needs;
    if (!settings.maxMbps) return;
    this.#samples.push({ at: clock.now(), bytes: this.#traffic.sentBytes(), arrivals: this.#places.arrivals });
    if (this.#samples.length > MEASURE_OVER_SECONDS + 1) this.#samples.shift();
  }

  #isFull(): boolean {
    const { maxListeners, maxMbps } = this.#needs.settings;
    const { taken } = this.#places;
    if (maxListeners && taken >= maxListeners) return true;
    return maxMbps ? taken > 0 && this.#bitsWithOneMore() > maxMbps * 1e6 : false;
  }

  /**
   * The bits a second to expect with one more listener. The measured traffic is not enough, since it does not yet show
   * those who have just come, or those who wait in a silent room.
   */
  #bitsWithOneMore(): number {
    const { taken, arrivals } = this.#places;
    const [first, last] = [this.#samples[0], this.#samples.at(-1)];
    if (!first || !last) return 0;
    const measured = (8 * (last.bytes - first.bytes)) / Math.max(MEASURE_OVER_SECONDS, last.at - first.at);
    const minBitsEach = this.#needs.settings.mediaUrl ? 0 : LISTENER_BITS_A_SECOND;
    const coming = arrivals - first.arrivals + 1;
    return Math.max(measured + coming * Math.max(minBitsEach, measured / taken), (taken + 1) * minBitsEach);
  }
}
