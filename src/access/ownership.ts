import { EvensongError } from '../base/errors.ts';
import type { Database } from '../store/database.ts';
import { allows, type Grant, hostedBy } from './rules.ts';

/** Which room added each track and service. What the admin added has no room, and every host may play it. */
export class Ownership {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  ownersOf(id: string): (string | null)[] {
    const sql = 'SELECT room FROM holdings WHERE track = ?1 OR service = ?1';
    return this.#database.all<{ room: string | null }>(sql, id).map(({ room }) => room);
  }

  add(kind: 'track' | 'service', id: string, room: string): void {
    const [track, service] = kind === 'track' ? [id, null] : [null, id];
    const sql = 'INSERT OR IGNORE INTO holdings SELECT ?, ?, (SELECT id FROM rooms WHERE id = ?)';
    this.#database.run(sql, track, service, room);
  }

  /** Notes what a caller has added. */
  claim(kind: 'track' | 'service', id: string, caller: readonly Grant[]): void {
    if (!allows('admin', caller)) for (const room of hostedBy(caller)) this.add(kind, id, room);
  }

  allows(access: 'borrower' | 'owner', caller: readonly Grant[], id: string): boolean {
    return allows('admin', caller) || allows(access, caller, { owners: this.ownersOf(id) });
  }

  /** For the tracks and services that a request's body names. */
  checkUse(caller: readonly Grant[], ...ids: (string | null | undefined)[]): void {
    const foreign = ids.find((id) => id && !this.allows('borrower', caller, id));
    if (foreign) throw new EvensongError('forbidden', `"${foreign}" belongs to another room. Choose one of your own.`);
  }
}
