import { EvensongError } from '../base/errors.ts';

/** One place where a track or a service is used. */
export interface ItemUse {
  /** Such as `the service "Advent"`. It may name what only some hosts may know of. */
  description: string;
  /** The room that it belongs to. Null where that is not known, and then only the admin is told the description. */
  room?: string | null;
  /** The service that the use is, if it is one. */
  service?: string;
  /** What to say in place of the description, to a host who may not know of it. */
  hiddenAs?: string;
  /** Deleting the item removes this too. Any other use keeps the item from being deleted. */
  goesWithIt?: boolean;
}

export type DescribeUse = (use: ItemUse) => string;

/** The uses in one phrase, each once. */
export function listUses(uses: readonly ItemUse[], describe: DescribeUse): string {
  return new Intl.ListFormat('en').format(new Set(uses.map(describe)));
}

/** Where tracks, or services, are used. Whatever stores their ids adds a finder. */
export class ItemUses {
  readonly #finders: ((id: string) => ItemUse[])[] = [];

  add(find: (id: string) => ItemUse[]): void {
    this.#finders.push(find);
  }

  of(id: string): ItemUse[] {
    return this.#finders.flatMap((find) => find(id));
  }

  /** Throws if any use keeps this item from being deleted. */
  checkUnused(id: string, title: string, describe: DescribeUse = ({ description }) => description): void {
    const uses = this.of(id).filter(({ goesWithIt }) => !goesWithIt);
    if (uses.length === 0) return;
    throw new EvensongError('conflict', `"${title}" is in use: ${listUses(uses, describe)}. Take it out there first.`);
  }
}
