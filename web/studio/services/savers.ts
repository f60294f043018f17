import type { DraftStore } from '../editing/drafts.ts';
import type { ServiceEdits } from './edits.ts';
import { type SaverOptions, ServiceSaver } from './saver.ts';

/** Stands in the editor's address in place of an id, for a service that is not saved yet. */
export const NEW_SERVICE = 'new';

interface SaversOptions extends Omit<SaverOptions, 'onChange'> {
  drafts: DraftStore;
  roomId: string;
  onChange(): void;
}

/**
 * The services that this tab has opened. They belong to the studio and not to the editor's screen, so that a save which
 * failed is still retried after the host has moved on, or has reloaded the page.
 */
export class ServiceSavers {
  readonly #options: SaversOptions;
  readonly #prefix: string;
  /** Each saver, and the name under which its unsaved work is stored. */
  readonly #names = new Map<ServiceSaver, string>();

  constructor(options: SaversOptions) {
    this.#options = options;
    this.#prefix = `service/${options.roomId}/`;
    for (const key of options.drafts.keys()) {
      if (key.startsWith(this.#prefix)) void this.open(key.slice(this.#prefix.length)).sync();
    }
  }

  /** Those with work that the server does not have, and what stands for each in the editor's address. */
  unsaved(): { name: string; saver: ServiceSaver }[] {
    return [...this.#names].flatMap(([saver, name]) => (saver.hasUnsavedWork ? { name, saver } : []));
  }

  find(name: string): ServiceSaver | undefined {
    return [...this.#names].find(([, other]) => other === name)?.[0];
  }

  /** `name` is a service's id, or `NEW_SERVICE`. */
  open(name: string): ServiceSaver {
    const { api, createPath, drafts } = this.#options;
    const saver =
      this.find(name) ??
      new ServiceSaver(name === NEW_SERVICE ? undefined : name, drafts.get<ServiceEdits>(this.#prefix + name), {
        api,
        createPath,
        onChange: (changed) => this.#store(changed),
      });
    if (!this.#names.has(saver)) this.#names.set(saver, name);
    return saver;
  }

  /** Drops a deleted service, with whatever was not saved of it. */
  forget(saver: ServiceSaver): void {
    saver.close();
    this.#options.drafts.set(this.#prefix + this.#names.get(saver), undefined);
    this.#names.delete(saver);
    this.#options.onChange();
  }

  close(): void {
    for (const saver of this.#names.keys()) saver.close();
  }

  #store(saver: ServiceSaver): void {
    const { drafts, onChange } = this.#options;
    const before = this.#names.get(saver) ?? NEW_SERVICE;
    const name = saver.id ?? before;
    if (name !== before) drafts.set(this.#prefix + before, undefined);
    this.#names.set(saver, name);
    drafts.set(this.#prefix + name, saver.hasUnsavedWork ? saver.edits : undefined);
    onChange();
  }
}
