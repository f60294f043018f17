import { createHmac } from 'node:crypto';
import pLimit from 'p-limit';
import type { Cancel, Clock } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import type { Database } from '../store/database.ts';
import { GuessLimiter } from './guess-limiter.ts';
import { digest, hashPassphrase, isPassphrase, newKey, normalisePassphrase } from './hashes.ts';
import { type Grant, hostedBy, type RoomRole } from './rules.ts';
import { SecretStore } from './secret-store.ts';

const MAX_WAITING_GUESSES = 2000;
const ADMIN: Grant = { role: 'admin' };

interface Lock {
  hash: string;
  /**
   * The cookie that a listener gets for the right passphrase. It is a signature of the hash, so changing the passphrase
   * makes it invalid.
   */
  pass: string;
  /**
   * A signature of the right passphrase, kept in memory once someone has typed it. Later guesses are compared with
   * this, so that the slow hash is not run again for every listener.
   */
  known?: string;
}

/** Every secret of one server, and what each proves. The database holds only hashes. */
export class Keyring {
  /**
   * The key in the studio link that is printed at start-up. It lasts only until the server stops, so an old terminal or
   * journal gives nothing away.
   */
  readonly startUpKey: string = newKey();
  /** What the admin's browser keeps in place of the token. */
  readonly adminPass: string;
  readonly #store: SecretStore;
  readonly #adminToken: string;
  readonly #salt: string;
  readonly #guesses: GuessLimiter;
  /** By the digest of the secret. */
  readonly #grants = new Map<string, Grant>();
  readonly #locks = new Map<string, Lock>();
  readonly #watchers = new Set<() => void>();
  readonly #oneAtATime = pLimit(1);

  constructor(database: Database, adminToken: string, clock: Pick<Clock, 'now'>) {
    this.#store = new SecretStore(database);
    this.#adminToken = adminToken;
    this.#salt = this.#store.salt() ?? newKey();
    this.#guesses = new GuessLimiter(clock);
    this.adminPass = this.#sign('admin');
    for (const secret of [this.startUpKey, this.adminPass]) this.#grants.set(digest(secret), ADMIN);
    for (const { room, role, hash } of this.#store.all()) this.#remember(room, role, hash);
  }

  /** What a key or a pass that we made proves. They are too long to guess, so tries are not limited. */
  grantOf(secret: string): Grant | undefined {
    return this.#grants.get(digest(secret));
  }

  /**
   * Like `grantOf`, but also takes the admin token. A person may have chosen a weak one, so wrong tries from `address`
   * are limited.
   */
  grantOfToken(token: string, address: string): Grant | undefined {
    const grant = this.grantOf(token);
    if (grant) return grant;
    this.#guesses.check(address);
    if (digest(token) === digest(this.#adminToken)) return ADMIN;
    this.#guesses.noteWrong(address, token);
    return undefined;
  }

  /** The pass that lets a listener into the room. Undefined for a room with no passphrase. */
  passOf(room: string): string | undefined {
    return this.#locks.get(room)?.pass;
  }

  /** The rooms that have a host link, and so a host who is not the admin. */
  hostedRooms(): string[] {
    return hostedBy([...this.#grants.values()]);
  }

  hasLink(room: string, role: 'host' | 'guest'): boolean {
    return this.#store.has(room, role);
  }

  /**
   * Returns the new link's key, which cannot be had again, as only its hash is kept. The previous link stops working.
   */
  newLink(room: string, role: 'host' | 'guest'): string {
    const key = newKey();
    this.#replace(room, role, digest(key));
    return key;
  }

  async setPassphrase(room: string, passphrase: string): Promise<void> {
    const lock = this.#locks.get(room);
    if (lock && (await isPassphrase(passphrase, lock.hash))) return;
    this.#replace(room, 'listener', await hashPassphrase(passphrase));
  }

  revoke(room: string, role: RoomRole): void {
    this.#replace(room, role, undefined);
  }

  /** Exchanges the right passphrase for the room's pass. An open room has none. */
  async unlock(room: string, guess: string, address: string): Promise<string | undefined> {
    if (this.#oneAtATime.pendingCount >= MAX_WAITING_GUESSES) {
      throw new EvensongError('too-many', 'Try again in a moment.');
    }
    // One at a time, so that a burst of guesses is counted before the next is looked at.
    return this.#oneAtATime(async () => {
      const lock = this.#locks.get(room);
      if (!lock) return undefined;
      const guesser = `${address} ${room}`;
      this.#guesses.check(guesser);
      const signed = this.#sign(lock.hash, normalisePassphrase(guess));
      if (lock.known ? signed !== lock.known : !(await isPassphrase(guess, lock.hash))) {
        this.#guesses.noteWrong(guesser, signed);
        throw new EvensongError('unauthorized', 'That is not the passphrase. Check it, and try again.');
      }
      lock.known = signed;
      this.#guesses.forgive(guesser);
      return lock.pass;
    });
  }

  /** Calls `watcher` whenever a link or a passphrase changes, so that open connections can be checked again. */
  watch(watcher: () => void): Cancel {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  #sign(...parts: string[]): string {
    const signed = JSON.stringify([this.#adminToken, ...parts]);
    return createHmac('sha256', this.#salt).update(signed).digest('hex').slice(0, 32);
  }

  #replace(room: string, role: RoomRole, hash: string | undefined): void {
    if (hash) this.#store.save(room, role, hash);
    else this.#store.delete(room, role);
    for (const [key, grant] of this.#grants) if (grant.room === room && grant.role === role) this.#grants.delete(key);
    if (role === 'listener') this.#locks.delete(room);
    if (hash) this.#remember(room, role, hash);
    for (const watcher of this.#watchers) watcher();
  }

  #remember(room: string, role: RoomRole, hash: string): void {
    const pass = role === 'listener' ? this.#sign(hash) : undefined;
    if (pass) this.#locks.set(room, { hash, pass });
    this.#grants.set(pass ? digest(pass) : hash, { role, room });
  }
}
