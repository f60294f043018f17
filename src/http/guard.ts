import type { IncomingMessage } from 'node:http';
import type { AddressRules } from '../access/address-rules.ts';
import type { Keyring } from '../access/keyring.ts';
import type { Ownership } from '../access/ownership.ts';
import { type Access, allows, type Grant, RULES } from '../access/rules.ts';
import { EvensongError } from '../base/errors.ts';
import type { Links } from './links.ts';
import {
  bearerToken,
  clientAddress,
  comesFromOurPage,
  cookieSecrets,
  deviceOf,
  isGetOrHead,
  subscriberOf,
} from './request.ts';
import type { ItemIds } from './route.ts';

const SIGN_IN = 'Sign in with your link, or send the admin token in the header "Authorization: Bearer <token>".';
const LOCKED = 'This room has a passphrase. Open its page to enter it, or ask the host for a signed link.';
const OTHER_SITE = 'This request came from another site’s page. Behind a proxy, check --public-url.';

/** Who is asking for a place under the caps, and in which room. */
export interface CappedCaller {
  room: string;
  device: string;
  /** The admin and the room's host and guest need no place. */
  isExempt(): boolean;
}

/** The caps on listeners, as far as the guard needs them. */
interface Caps {
  readonly isCapped: boolean;
  /** Throws if this is a newcomer for whom there is no place. */
  admit(request: IncomingMessage, caller: CappedCaller): void;
}

interface Needs {
  keyring: Keyring;
  ownership: Ownership;
  addresses: AddressRules;
  caps: Caps;
  links: Pick<Links, 'http'>;
}

/** What a request's path names: a room, or else the `id` of a track or a service. */
interface Target {
  room?: string;
  id?: string;
}

/** The one place where access is decided: for express, for the live routes and for sockets. */
export class Guard {
  readonly #keyring: Keyring;
  readonly #ownership: Ownership;
  readonly #addresses: AddressRules;
  readonly #caps: Caps;
  readonly #limitsListeners: boolean;
  readonly #links: Pick<Links, 'http'>;

  constructor({ keyring, ownership, links, addresses, caps }: Needs) {
    this.#caps = caps;
    this.#limitsListeners = addresses.restricts('listen') || caps.isCapped;
    this.#addresses = addresses;
    this.#keyring = keyring;
    this.#ownership = ownership;
    this.#links = links;
  }

  isLocked(roomId: string): boolean {
    return this.#keyring.passOf(roomId.toLowerCase()) !== undefined;
  }

  /** The grants that the request's token, or else its cookies, prove. */
  callerOf(request: IncomingMessage): Grant[] {
    const token = bearerToken(request);
    if (token) return [this.#keyring.grantOfToken(token, subscriberOf(request, this.#addresses)) ?? []].flat();
    const grants = cookieSecrets(request).flatMap((secret) => this.#keyring.grantOf(secret) ?? []);
    // A browser sends cookies whichever site makes the request, so the origin is checked. Plain reads are exempt,
    // because the browser does not show their answers to another site.
    const reads = isGetOrHead(request) && !request.headers.upgrade;
    if (grants.length > 0 && !reads) this.checkOrigin(request);
    return grants;
  }

  /**
   * The pass of a locked room, to put in addresses for this caller. A guest is given none, as it would go on working
   * after their link had been revoked.
   */
  passFor(caller: readonly Grant[], room: string): string | undefined {
    const lasting = caller.filter(({ role }) => role !== 'guest');
    return allows('listener', lasting, { room, locked: true }) ? this.#keyring.passOf(room) : undefined;
  }

  checkOrigin(request: IncomingMessage): void {
    if (!comesFromOurPage(request, this.#links.http())) throw new EvensongError('forbidden', OTHER_SITE);
  }

  /** Throws unless the rule, the lists of addresses and the caps all let the request in. */
  admit(request: IncomingMessage, access: Access, { room = '', id }: Target): Grant[] {
    if (access === 'listener' && this.#limitsListeners) return this.#admitListener(request, room);
    return this.#applyRule(request, access, room, id);
  }

  /** Throws unless the caller may play each of these tracks and services. */
  admitUse(caller: readonly Grant[], ids: ItemIds): void {
    const foreign = ids.find((id) => id && !this.#ownership.allows('borrower', caller, id));
    if (foreign) throw new EvensongError('forbidden', `"${foreign}" belongs to another room. Choose one of your own.`);
  }

  /**
   * Checks the address, then the passphrase, then the caps. In this order, no one is asked for a passphrase only to be
   * refused for their address, and no one without the passphrase takes a place.
   */
  #admitListener(request: IncomingMessage, room: string): Grant[] {
    const isExempt = (): boolean => this.#speaksIn(request, room);
    try {
      this.#addresses.check('listen', clientAddress(request, this.#addresses));
    } catch (error) {
      if (!isExempt()) throw error;
    }
    const caller = this.#applyRule(request, 'listener', room);
    if (this.#caps.isCapped) this.#caps.admit(request, { room, device: deviceOf(request, this.#addresses), isExempt });
    return caller;
  }

  /** Whether this is the admin, or the room's host or guest. If checking the credentials throws, the answer is no. */
  #speaksIn(request: IncomingMessage, room: string): boolean {
    try {
      return allows('guest', this.callerOf(request), { room: room.toLowerCase() });
    } catch {
      return false;
    }
  }

  /**
   * Returns the caller's grants, or throws. Where the rule is open to all, no credentials are read, and there are no
   * grants.
   */
  #applyRule(request: IncomingMessage, access: Access, room: string, id?: string): Grant[] {
    const subject = { room: room.toLowerCase(), locked: this.isLocked(room) };
    if (allows(access, [], subject)) return [];
    const caller = this.callerOf(request);
    const item = id === undefined ? undefined : this.#ownership.accessOf(id);
    if (allows(access, caller, { ...subject, item })) return caller;
    if (access === 'listener') throw new EvensongError('unauthorized', LOCKED);
    if (caller.length === 0) throw new EvensongError('unauthorized', SIGN_IN);
    throw new EvensongError('forbidden', `Your link does not allow this. Who may: ${RULES[access]}`);
  }
}
