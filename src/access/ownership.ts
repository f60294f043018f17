import type { Database } from '../store/database.ts';
import { OwnerStore } from './owner-store.ts';
import { allows, type Grant, type ItemAccess } from './rules.ts';

/** Who may play and who may change each track and service. docs/access.md has the rules. */
export class Ownership {
  readonly #store: OwnerStore;

  constructor(database: Database) {
    this.#store = new OwnerStore(database);
  }

  /** Undefined for an id that names no item. */
  accessOf(id: string): ItemAccess | undefined {
    return this.#store.accessOf(id);
  }

  allows(access: 'borrower' | 'owner', caller: readonly Grant[], id: string): boolean {
    return allows('admin', caller) || allows(access, caller, { item: this.accessOf(id) });
  }
}
