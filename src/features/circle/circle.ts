import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import type { GuestIdentity } from '../../rooms/broadcast/guests.ts';
import type { CircleJson, HandJson } from '../../sync/protocol/circle.ts';

/** A congregation may share one address, so an address may have half of all the hands. */
export const MAX_HANDS = { room: 100, address: 50 };
/** A page asks after its hand every few seconds. One that has not for this long has been closed. */
export const HAND_KEPT_SECONDS = 90;
/** A microphone and a monitor, and one more of each that a broken link has left open. */
const MAX_SOCKETS = 4;

/** What the circle needs of a broadcast's guests. */
interface Seats {
  has(seat: string): boolean;
  dismiss(seat: string): unknown;
  wasDismissed(seat: string): boolean;
}

interface Closable {
  terminate(): void;
}

interface Hand {
  /** What the host knows it by. Unlike the ticket and the seat, it gives no right. */
  id: string;
  seat: string;
  name: string | undefined;
  address: string;
  state: Exclude<HandJson['state'], 'down'>;
  seenAt: number;
  sockets: Closable[];
}

/**
 * The hands that are up in one broadcast. Each is known to its page by a ticket, a secret that the page made. The host's
 * invitation turns that ticket into the right to speak, until either of them ends it.
 */
export class Circle {
  readonly id: string = newId();
  readonly #seats: Seats;
  readonly #clock: Pick<Clock, 'now'>;
  /** By ticket, in the order in which they were raised. */
  readonly #hands = new Map<string, Hand>();

  constructor(seats: Seats, clock: Pick<Clock, 'now'>) {
    this.#seats = seats;
    this.#clock = clock;
  }

  list(): CircleJson['hands'] {
    return this.#present().flatMap(({ id, seat, name = null, state }) =>
      state === 'declined'
        ? []
        : { id, name, state: state === 'invited' && this.#seats.has(seat) ? 'speaking' : state },
    );
  }

  /** Raising a hand that is up changes nothing, so a request may be repeated. */
  raise(ticket: string, name: string | undefined, address: string): HandJson['state'] {
    const present = this.#present();
    if (this.#hands.has(ticket)) return this.ask(ticket);
    const neighbours = present.filter((hand) => hand.address === address);
    if (present.length >= MAX_HANDS.room || neighbours.length >= MAX_HANDS.address) {
      throw new EvensongError('too-many', 'Many hands are up already. Try again in a few minutes.');
    }
    const seenAt = this.#clock.now();
    this.#hands.set(ticket, { id: newId(), seat: newId(), name, address, state: 'raised', seenAt, sockets: [] });
    return 'raised';
  }

  /** Asking keeps a hand up. A declined one is left to lapse, and until then cannot be raised again. */
  ask(ticket: string): HandJson['state'] {
    const hand = this.#find(ticket);
    if (hand && hand.state !== 'declined') hand.seenAt = this.#clock.now();
    return hand?.state ?? 'down';
  }

  /** The listener has finished, or thought better of it. What they have said is still played out. */
  lower(ticket: string): void {
    const hand = this.#hands.get(ticket);
    if (!hand || hand.state === 'declined') return;
    this.#hands.delete(ticket);
    disconnect(hand);
  }

  invite(id: string): void {
    const hand = this.#present().find((each) => each.id === id && each.state !== 'declined');
    if (!hand) throw new EvensongError('not-found', 'That hand is no longer up. Ask them to raise it again.');
    hand.state = 'invited';
  }

  /** The host declines a hand, or ends a turn. */
  dismiss(id: string): void {
    for (const [ticket, hand] of this.#hands) {
      if (hand.id !== id) continue;
      if (hand.state === 'invited') {
        this.#seats.dismiss(hand.seat);
        this.lower(ticket);
      } else {
        hand.state = 'declined';
      }
    }
  }

  /** Throws unless the host has invited the holder of this ticket. */
  seatOf(ticket: string): GuestIdentity {
    const hand = this.#find(ticket);
    if (hand?.state !== 'invited') {
      throw new EvensongError('conflict', 'The host has not invited you to speak. Raise your hand first.');
    }
    return { seat: hand.seat, name: hand.name ?? '' };
  }

  /** Has a socket closed when the invitation by which it was opened ends. Call the result if it closes sooner. */
  own(ticket: string, socket: Closable): Cancel {
    const hand = this.#hands.get(ticket);
    if (hand?.state !== 'invited') socket.terminate();
    else if (hand.sockets.push(socket) > MAX_SOCKETS) hand.sockets.shift()?.terminate();
    return () => {
      if (hand) hand.sockets = hand.sockets.filter((each) => each !== socket);
    };
  }

  close(): void {
    for (const hand of this.#hands.values()) disconnect(hand);
    this.#hands.clear();
  }

  #present(): Hand[] {
    return [...this.#hands.keys()].flatMap((ticket) => this.#find(ticket) ?? []);
  }

  /** Forgets a hand that has lapsed, or whose turn the host has ended at its fader, so that no timer is needed. */
  #find(ticket: string): Hand | undefined {
    const hand = this.#hands.get(ticket);
    if (!hand) return undefined;
    const hasLapsed = hand.sockets.length === 0 && this.#clock.now() > hand.seenAt + HAND_KEPT_SECONDS;
    if (!hasLapsed && !this.#seats.wasDismissed(hand.seat)) return hand;
    this.#hands.delete(ticket);
    disconnect(hand);
    return undefined;
  }
}

function disconnect(hand: Hand): void {
  for (const socket of hand.sockets.splice(0)) socket.terminate();
}
