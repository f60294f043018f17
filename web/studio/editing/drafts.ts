// What a host has typed and the server does not have yet. It is kept in `sessionStorage`, which outlasts a reload and
// belongs to one tab, so that two tabs never overwrite each other's drafts.

import { useEffect } from 'preact/hooks';
import { useRedraw } from '../../shared/redraw.ts';

const PREFIX = 'evensong.draft.';
/** Beyond this many, the draft that was changed longest ago goes. */
export const MAX_DRAFTS = 100;
/** A longer draft is held in memory only, so that it cannot take the storage that the others need. */
const MAX_STORED_CHARACTERS = 500_000;

type DraftStorage = Pick<Storage, 'length' | 'key' | 'getItem' | 'setItem' | 'removeItem'>;

interface DraftEntry {
  value: unknown;
  /** Higher for a draft that was changed later. */
  order: number;
}

/** Drafts by key. Where the browser's storage is blocked or full, they last until the page is left. */
export class DraftStore {
  readonly #storage: () => DraftStorage;
  /** The oldest first. */
  readonly #entries = new Map<string, DraftEntry>();
  readonly #watchers = new Set<() => void>();
  #order = 0;

  /** `storage` is a function because merely naming `sessionStorage` throws where it is blocked. */
  constructor(storage: () => DraftStorage) {
    this.#storage = storage;
    for (const [key, entry] of this.#stored().sort(([, a], [, b]) => a.order - b.order)) {
      this.#entries.set(key, entry);
      this.#order = entry.order;
    }
  }

  keys(): string[] {
    return [...this.#entries.keys()];
  }

  get<Value>(key: string): Value | undefined {
    return this.#entries.get(key)?.value as Value | undefined;
  }

  /** `value` must survive JSON. Undefined removes the draft. */
  set(key: string, value: unknown): void {
    if (value === this.get(key)) return;
    this.#remove(key);
    if (value !== undefined) {
      const entry = { value, order: ++this.#order };
      this.#entries.set(key, entry);
      for (const oldest of this.keys().slice(0, -MAX_DRAFTS)) this.#remove(oldest);
      const text = JSON.stringify(entry);
      if (text.length <= MAX_STORED_CHARACTERS) attempt(() => this.#storage().setItem(PREFIX + key, text));
    }
    for (const watcher of [...this.#watchers]) watcher();
  }

  /** Removes every draft whose key starts with `prefix`. */
  clear(prefix = ''): void {
    for (const key of this.keys()) if (key.startsWith(prefix)) this.set(key, undefined);
  }

  /** Calls `watcher` after each change, until the function that it returns is called. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  #remove(key: string): void {
    this.#entries.delete(key);
    attempt(() => this.#storage().removeItem(PREFIX + key));
  }

  #stored(): [string, DraftEntry][] {
    const storage = attempt(this.#storage);
    return Array.from({ length: storage?.length ?? 0 }, (_, index) => storage?.key(index) ?? '')
      .filter((name) => name.startsWith(PREFIX))
      .flatMap((name): [string, DraftEntry][] => {
        const entry = attempt((): DraftEntry | null => JSON.parse(storage?.getItem(name) ?? ''));
        return typeof entry?.order === 'number' ? [[name.slice(PREFIX.length), entry]] : [];
      });
  }
}

function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const tabDrafts: DraftStore = new DraftStore(() => sessionStorage);

/** The value of `read`, which looks at `tabDrafts`. The component is drawn again when that value changes. */
export function useDraftReading<Value>(read: () => Value): Value {
  const redraw = useRedraw();
  const value = read();
  useEffect(() => {
    const check = (): void => void (read() !== value && redraw());
    check();
    return tabDrafts.watch(check);
  });
  return value;
}

/**
 * Like `useState`, for a draft that outlasts a change of screen and a reload. `key` names what is being edited, such as
 * `words/<track id>`. Set it to undefined once it is saved or thrown away.
 */
export function useStoredDraft<Value>(key: string): [Value | undefined, (value: Value | undefined) => void] {
  return [useDraftReading(() => tabDrafts.get<Value>(key)), (value) => tabDrafts.set(key, value)];
}
