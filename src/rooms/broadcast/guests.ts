import type { Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { GUEST_REFUSALS } from '../../contract/refusals.ts';
import type { Source, SourceSink } from '../../ingest/source.ts';
import type { Channel } from '../../mixer/channel.ts';
import type { Desk } from '../../mixer/desk.ts';
import type { Monitors } from '../../mixer/monitors.ts';
import { guestSpeaker, type Speaker } from '../../mixer/voice/voice.ts';
import type { PublisherReport, PublisherSlot } from './publisher-slot.ts';

/** `GUEST_REFUSALS.full` gives this number in words. */
const MAX_GUESTS = 6;
/** A guest who is cut off finds their fader and mute as they were, for as long as their microphone is remembered. */
const SEAT_KEPT_SECONDS = 120;
/** A dismissed guest can start again after this long. */
const KEPT_OUT_SECONDS = 15;
const MAX_DISMISSALS_KEPT = 200;

export interface GuestIdentity {
  /** Whoever knows it can speak in this guest's place, so it is never shown or logged. */
  seat: string;
  /** Empty if they gave none. */
  name: string;
}

/** A guest as the host's desk knows them. */
export interface SeatedGuest extends Readonly<GuestIdentity> {
  /** Counted from 1 in each broadcast, and never used again. */
  readonly id: number;
  readonly channel: Channel;
  readonly slot: PublisherSlot;
}

interface KeptGuest extends SeatedGuest {
  name: string;
  /** Kept after it has gone, as its decoder waits for it to come back. */
  lastSource?: Source;
  presentAt: number;
}

interface Dismissal {
  at: number;
  senderId: string | undefined;
}

interface GuestsOptions {
  clock: Clock;
  desk: Pick<Desk, 'channels' | 'channelOf' | 'removeGuest'>;
  monitors: Pick<Monitors, 'sendAway' | 'sendGuestsAway'>;
  newSlot(speaker: Speaker, id: number): PublisherSlot;
}

const isPresent = ({ slot }: SeatedGuest): boolean => slot.isTaken || slot.live;

/** Those who speak in a broadcast beside the host, each in a seat with its own fader. */
export class Guests {
  readonly #options: GuestsOptions;
  readonly #bySeat = new Map<string, KeptGuest>();
  /** By seat, oldest first. */
  readonly #dismissals = new Map<string, Dismissal>();
  readonly #closing = new PendingWork();
  #lastId = 0;

  constructor(options: GuestsOptions) {
    this.#options = options;
  }

  /** In the order in which they came, with any who have just left. */
  get all(): SeatedGuest[] {
    return [...this.#bySeat.values()];
  }

  /** Whether any of them is sending, or still being played. */
  get live(): boolean {
    return this.all.some(({ slot }) => slot.live);
  }

  /** For readers that know of only one guest: the first who is connected. */
  report(): PublisherReport | null {
    return this.all.find(({ slot }) => slot.isTaken)?.slot.report() ?? null;
  }

  /** Whether this seat's microphone is connected, or what it sent is still being played. */
  has(seat: string): boolean {
    const guest = this.#bySeat.get(seat);
    return guest !== undefined && isPresent(guest);
  }

  /** Whether the host has muted this seat or pulled its fader down, alone or with all the guests. */
  isMuted(seat: string): boolean {
    const guest = this.#bySeat.get(seat);
    return guest !== undefined && !(guest.channel.audible && this.#options.desk.channels.guest.audible);
  }

  /** Whether the host has dismissed this seat at any time in this broadcast. */
  wasDismissed(seat: string): boolean {
    return this.#dismissals.has(seat);
  }

  /** Throws if there is no seat for them, or someone else is sending in theirs. */
  attach(source: Source, { seat, name }: GuestIdentity): SourceSink {
    if (this.#isKeptOut(seat, source)) throw new EvensongError('conflict', GUEST_REFUSALS.dismissed);
    const guest = this.#bySeat.get(seat) ?? this.#add(seat);
    const sink = guest.slot.attach(source);
    guest.name = name;
    guest.lastSource = source;
    guest.presentAt = this.#options.clock.now();
    return sink;
  }

  /** Takes a guest off the air at once, tells their sockets why, and keeps that seat out for a few seconds. */
  dismiss(seat: string): void {
    const { clock, monitors } = this.#options;
    monitors.sendAway(guestSpeaker(seat), GUEST_REFUSALS.dismissed);
    const guest = this.#bySeat.get(seat);
    if (!guest) return;
    this.#dismissals.delete(seat);
    this.#dismissals.set(seat, { at: clock.now(), senderId: guest.lastSource?.senderId });
    for (const old of [...this.#dismissals.keys()].slice(0, -MAX_DISMISSALS_KEPT)) this.#dismissals.delete(old);
    this.#remove(guest, GUEST_REFUSALS.dismissed);
  }

  /** Frees the seats of those who have been gone for long. To be called about once a second. */
  review(): void {
    const now = this.#options.clock.now();
    for (const guest of this.#bySeat.values()) {
      if (isPresent(guest)) guest.presentAt = now;
      else if (now > guest.presentAt + SEAT_KEPT_SECONDS) this.#remove(guest);
    }
  }

  /** For the start of the last fade. The monitors are the room's, so later they may be the next broadcast's. */
  endMonitors(): void {
    this.#options.monitors.sendGuestsAway(GUEST_REFUSALS.ended);
  }

  /** With no `reason`, as at a restart, their pages try again. Resolves when no decoder is left. */
  async close(reason?: string): Promise<void> {
    for (const guest of this.#bySeat.values()) this.#remove(guest, reason);
    await this.#closing.settled();
  }

  /** A page that was cut off when it was dismissed was not told, and must not come back on air by itself, however late. */
  #isKeptOut(seat: string, { senderId }: Source): boolean {
    const dismissal = this.#dismissals.get(seat);
    if (!dismissal) return false;
    const isSameSender = senderId !== undefined && senderId === dismissal.senderId;
    return isSameSender || this.#options.clock.now() < dismissal.at + KEPT_OUT_SECONDS;
  }

  #add(seat: string): KeptGuest {
    const { clock, desk, newSlot } = this.#options;
    if (this.#bySeat.size >= MAX_GUESTS) this.#makeRoom();
    const [id, speaker] = [++this.#lastId, guestSpeaker(seat)];
    const slot = newSlot(speaker, id);
    const guest: KeptGuest = { id, seat, name: '', slot, channel: desk.channelOf(speaker), presentAt: clock.now() };
    this.#bySeat.set(seat, guest);
    return guest;
  }

  #makeRoom(): void {
    const absent = [...this.#bySeat.values()].filter((guest) => !isPresent(guest));
    const [longestGone] = absent.sort((a, b) => a.presentAt - b.presentAt);
    if (!longestGone) throw new EvensongError('conflict', GUEST_REFUSALS.full);
    this.#remove(longestGone);
  }

  #remove({ seat, lastSource }: KeptGuest, reason?: string): void {
    this.#closing.add(lastSource?.close(reason));
    this.#bySeat.delete(seat);
    this.#options.desk.removeGuest(guestSpeaker(seat));
  }
}
