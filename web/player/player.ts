import { Follower, isWaitedFor } from '../../src/sync/client/follower.ts';
import { PAUSING, SEEKING, STEERING, type SyncMethod } from '../../src/sync/client/methods.ts';
import { WHOLE_SEGMENTS_FROM_SECONDS } from '../../src/sync/client/pacing.ts';
import type { PlayerOrders, PlayerReading } from '../../src/sync/client/player-io.ts';
import { PRE_ROLL_SECONDS } from '../../src/sync/client/player-io.ts';
import { isShortDelay } from '../../src/sync/client/trailing/short-delay.ts';
import type { Playing } from '../../src/sync/protocol/messages.ts';
import { positionAt, positionOn, timelineAt } from '../../src/sync/protocol/timeline.ts';
import type { Connection } from '../shared/connection.ts';
import { isSpeechAt } from '../shared/moment.ts';
import { HangDetector } from './hang-detector.ts';
import { HlsMedia, hasMediaSource } from './hls-media.ts';
import type { LinkMeter } from './link-meter.ts';
import type { Media } from './media.ts';
import type { MediaOutput } from './media-output.ts';
import { NativeMedia } from './native-media.ts';

const RELOAD_AFTER_SECONDS = 1;
/** Media that has not moved for this long while it should is loaded afresh. */
const STUCK_SECONDS = 12;
/** Joining waits until the clock's uncertainty is this low, but on an erratic link no longer than `patienceSeconds`. */
const CLOCK = { uncertainty: 0.006, patienceSeconds: 2.5 };
/** The light rendition comes in whole segments, each made once it has ended, so it plays this far behind the mixer. */
const LIGHT_BEHIND_SECONDS = 5;
const IN_STEP_SECONDS = 0.02;
const WAIT: PlayerOrders = { play: false, audible: false, rate: 1, wakeIn: 0.02 };

/** `late` is sound that plays on behind the others, after it has `stalled`. */
export type Step = 'silent' | 'joining' | 'stalled' | 'late' | 'in-step' | 'near' | 'unknown';

export interface PlayerSource {
  /** Where the room's media is to be had. When one place fails, the next is tried. */
  bases: readonly string[];
  /** Whether to play a broadcast's picture too. */
  withPicture: boolean;
  /** Added to the query of each playlist. */
  query: string;
  /** The seconds by which a live playlist is ahead of the time that the player is given. */
  lead: number;
  link: LinkMeter;
}

function methodForBrowser(): SyncMethod {
  if (!hasMediaSource()) return SEEKING;
  // Every browser on an iPhone is WebKit, and none of them says "Chrome/" or "Firefox/".
  if (/Chrom(e|ium)\//.test(navigator.userAgent)) return STEERING;
  return /Firefox\//.test(navigator.userAgent) ? PAUSING : SEEKING;
}

/**
 * Chromium starts its audio process when a page first asks about sound. Doing that before the tap, and making no
 * sound, spares the output's first second, in which a busy machine makes it misjudge its latency.
 */
export function prepareOutput(): void {
  if (methodForBrowser() === STEERING) void new AudioContext().close();
}

function endOf(ranges: TimeRanges, otherwise: number): number {
  return ranges.length > 0 ? ranges.end(ranges.length - 1) : otherwise;
}

/** Plays one broadcast or session in step: it reads the media element for the follower, and carries out its orders. */
export class Player {
  readonly output: MediaOutput;
  playing: Playing;
  step: Step = 'joining';
  readonly #connection: Connection;
  readonly #source: PlayerSource;
  readonly #follower = new Follower(methodForBrowser());
  readonly #hangs = hasMediaSource() && methodForBrowser() === SEEKING ? new HangDetector() : undefined;
  #media: Media | undefined;
  #loadedAt = Number.NEGATIVE_INFINITY;
  #soundedAt = 0;
  #createdAt: number | undefined;
  #loads = 0;
  #hadLongDelay = false;

  constructor(playing: Playing, source: PlayerSource, output: MediaOutput, connection: Connection) {
    this.playing = playing;
    this.output = output;
    this.#connection = connection;
    this.#source = source;
  }

  /** Seconds behind the room. */
  get trailing(): number {
    return this.#follower.trailing;
  }

  /** How much of `trailing` the listener could skip, by `rejoin`. */
  get skippable(): number {
    return this.#follower.skippable;
  }

  /** Whether it is fetching the light rendition, for a weak link. */
  get isLight(): boolean {
    return this.#media?.isLight ?? false;
  }

  /** Takes over from another player of the same thing, so that moving between picture and sound skips no word. */
  continueFrom(other: Player): void {
    this.#follower.restart(other.#follower.place);
  }

  rejoin(): void {
    this.#follower.rejoin();
  }

  /** `now` is server time, nudged, at the device's time `local`. Returns the seconds until the next call is due. */
  tick(now: number, local: number): number {
    const { element } = this.output;
    const { online, quietAt, uncertainty } = this.#connection;
    this.#createdAt ??= now;
    const delay = this.#delay;
    this.#followDelay(delay);
    const media = this.#workingMedia(now);
    media?.adapt(isShortDelay(delay) && this.#follower.hasOwnDelay);
    const origin = media?.origin;
    const clockReady = uncertainty < CLOCK.uncertainty || now > this.#createdAt + CLOCK.patienceSeconds;
    if (!media || origin === undefined || element.readyState < element.HAVE_METADATA || !clockReady) {
      return this.#withoutPlace(media, now);
    }

    const reading = this.#read(media, origin);
    const orders = this.#follower.step({
      now,
      local,
      plan: this.playing.plan,
      reading,
      online,
      quietAt,
      delay,
      isSpeech: isSpeechAt(this.playing, now - this.trailing),
      minTrailing: this.#minTrailing(media.isLight),
      waitingSince: media.isLight ? this.#createdAt : undefined,
    });
    const { error, isPlayingLate, isStalled } = this.#follower;
    if (!orders.play || error !== undefined || isPlayingLate) this.#soundedAt = now;
    if (isPlayingLate || isStalled) this.step = isStalled ? 'stalled' : 'late';
    else if (error === undefined) this.step = orders.play ? 'joining' : 'silent';
    else this.step = Math.abs(error) + uncertainty < IN_STEP_SECONDS ? 'in-step' : 'near';
    return this.output.obey({ ...orders, seek: orders.seek === undefined ? undefined : orders.seek - origin });
  }

  close(): void {
    this.output.stop();
    this.#media?.close();
    this.#media = undefined;
  }

  /**
   * Waits while the player's position is unknown. A native player that gives no dates never learns its place in a
   * broadcast, and is played anyway: sound out of step is better than none.
   */
  #withoutPlace(media: Media | undefined, now: number): number {
    const { element } = this.output;
    const native = media !== undefined && !media.reachesEdge;
    const adrift = native && media.origin === undefined && element.readyState >= element.HAVE_FUTURE_DATA;
    if (adrift) this.#soundedAt = now;
    this.step = adrift ? 'unknown' : 'joining';
    // Native players fetch nothing until they are told to play.
    return this.output.obey({ ...WAIT, play: native, audible: adrift, wakeIn: adrift ? 0.25 : WAIT.wakeIn });
  }

  /** At a long delay only whole segments are fetched. They cannot keep up once the host lowers it, so it starts afresh. */
  #followDelay(delay: number | undefined): void {
    const isLong = delay !== undefined && delay >= WHOLE_SEGMENTS_FROM_SECONDS;
    if (this.#hadLongDelay && !isLong && this.#media?.reachesEdge && !this.isLight) {
      this.close();
      this.rejoin();
    }
    this.#hadLongDelay = isLong;
  }

  #workingMedia(now: number): Media | undefined {
    // Nothing is reloaded while the server is out of reach, since that would throw away the buffer, which is all there
    // is to play.
    if (!this.#connection.online && this.#media) return this.#media;
    const isStuck = this.#hangs?.isHung(this.output.element, now) || now - this.#soundedAt > STUCK_SECONDS;
    if (this.#media && (this.#media.failed || isStuck)) this.close();
    if (!this.#media && Math.abs(now - this.#loadedAt) > RELOAD_AFTER_SECONDS) this.#load(now);
    return this.#media;
  }

  #load(now: number): void {
    const { playing } = this;
    const { bases, withPicture, query, lead, link } = this.#source;
    const base = bases[this.#loads++ % bases.length];
    const urlOf = (path: string): string => new URL(path + query, base).href;
    const pictureUrl = withPicture && playing.kind === 'broadcast' ? playing.pictureUrl : undefined;
    const renditions = pictureUrl ? [] : playing.renditions.map((one) => ({ ...one, url: urlOf(one.url) }));
    const request = { element: this.output.element, url: urlOf(pictureUrl ?? playing.url), renditions, link };
    const time = now - Math.max(this.trailing, this.#minTrailing(link.isWeak && !pictureUrl));
    const edge = now + lead;
    const placing =
      playing.kind === 'broadcast'
        ? {
            shift: 0,
            dateOfZero: playing.dateOfZero,
            start: edge - playing.dateOfZero - positionAt(playing.plan, time),
          }
        : { shift: -playing.leadIn, start: this.#sessionStart(time, link.isWeak) };
    this.#media = new (hasMediaSource() ? HlsMedia : NativeMedia)({ ...request, ...placing });
    this.#follower.restart();
    this.#loadedAt = now;
    this.#soundedAt = now;
  }

  /** In a broadcast: the seconds by which this player's time is behind its playlist's newest sound. */
  get #delay(): number | undefined {
    const { playing } = this;
    if (playing.kind !== 'broadcast') return undefined;
    const [{ at, position }] = playing.plan;
    return Math.round((at - position - playing.dateOfZero) * 100) / 100 + this.#source.lead;
  }

  #minTrailing(isLight: boolean): number {
    const delay = this.#delay;
    return isLight && delay !== undefined ? Math.max(0, LIGHT_BEHIND_SECONDS - delay) : 0;
  }

  #sessionStart(time: number, isWeak: boolean): number {
    const { plan } = this.playing;
    const current = timelineAt(plan, time);
    if (isWeak && current.rate === 1 && isWaitedFor(current, this.#createdAt)) return current.position;
    const coming = plan.find(({ at, rate }) => rate === 1 && at > time);
    if (coming) return Math.max(coming.position - PRE_ROLL_SECONDS, positionOn(coming, time));
    return positionAt(plan, time);
  }

  #read(media: Media, origin: number): PlayerReading {
    const { element } = this.output;
    const { playing } = this;
    const limited = playing.kind === 'broadcast' && !media.reachesEdge;
    return {
      position: origin + element.currentTime,
      flowing: element.ended || (!element.seeking && !element.paused && element.readyState >= element.HAVE_FUTURE_DATA),
      bufferedTo: origin + endOf(element.buffered, 0),
      earliest: playing.kind === 'broadcast' ? Math.max(origin, playing.plan[0].position) : -playing.leadIn,
      latest: limited ? origin + endOf(element.seekable, Number.POSITIVE_INFINITY) : Number.POSITIVE_INFINITY,
    };
  }
}
