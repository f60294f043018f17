import type { Database } from '../store/database.ts';
import { OwnerStore } from './owner-store.ts';
import { allows, type Grant, hostedBy } from './rules.ts';

/** Which room added each track and service. What the admin added has no room, and every host may play it. */
export class Ownership {
  readonly #store: OwnerStore;

  constructor(database: Database) {
    this.#store = new OwnerStore(database);
  }

  ownersOf(id: string): (string | null)[] {
    return this.#store.ownersOf(id);
  }

  add(kind: 'track' | 'service', id: string, room: string): void {
    this.#store.add(kind, id, room);
  }

  /** Makes the caller's rooms the owners of what the caller has added. What the admin adds gets no owner. */
  claim(kind: 'track' | 'service', id: string, caller: readonly Grant[]): void {
    if (!allows('admin', caller)) for (const room of hostedBy(caller)) this.add(kind, id, room);
  }

  allows(access: 'borrower' | 'owner', caller: readonly Grant[], id: string): boolean {
    return allows('admin', caller) || allows(access, caller, { owners: this.ownersOf(id) });
  }
}
