import { messageOf } from '../../../src/base/errors.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { type Api, isRefusal, StaleError } from '../api.ts';
import type { TypedText } from '../editing/typing.ts';
import type { TakeSound } from '../library/recording.ts';
import {
  BLANK_SERVICE,
  changedItem,
  type ItemFields,
  isSameJson,
  requestBodyOf,
  type ServiceContent,
} from './content.ts';
import { afterFetch, afterOwnSave, NO_EDITS, needsSaving, type ServiceEdits, tidyEdits } from './edits.ts';
import { type Clash, takeTheirSide } from './merge.ts';

const RETRY_MS = 2000;
/** How often a save that someone else got ahead of is merged and sent again, before it waits for the next retry. */
const MAX_TRIES = 5;

/** `saved` only when the server has all that the editor shows. The others say why it does not. */
export type SaveState = 'saved' | 'saving' | 'typing' | 'empty' | 'clash' | 'unreachable' | 'refused' | 'gone';

/** A recording of an item's words that is not in the library yet. */
export interface ReadingTake extends TakeSound {
  /** When each passage begins. It has fewer than the text has passages if the reader stopped early. */
  times: number[];
  /** How much of it has been sent, or why it could not be. */
  upload?: { share?: number; fault?: string };
}

export interface SaverOptions {
  api: Pick<Api, 'callVersioned'>;
  /** Where a new service is posted. */
  createPath: string;
  onChange(saver: ServiceSaver): void;
}

/** Saves one service as it is changed, and takes up what others save. It has one request under way at most. */
export class ServiceSaver {
  /** Absent until it has been saved, which takes at least one item. */
  id: string | undefined;
  edits: ServiceEdits;
  /** The server's last answer. */
  saved: ServiceJson | undefined;
  trouble: { state: 'unreachable' | 'refused' | 'gone'; message: string } | undefined;
  /** By the key of their item. They outlast a change of screen, but are too large to be stored for a reload. */
  readonly takes = new Map<string, ReadingTake>();
  readonly #options: SaverOptions;
  #running: Promise<void> | undefined;
  #wantsFetch = false;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #isClosed = false;

  constructor(id: string | undefined, edits: ServiceEdits | undefined, options: SaverOptions) {
    this.id = id;
    this.edits = edits ?? NO_EDITS;
    this.#options = options;
  }

  get hasUnsavedWork(): boolean {
    return needsSaving(this.edits) || this.#isTyping || this.edits.draft.items.some(({ key }) => this.takes.has(key));
  }

  get #isTyping(): boolean {
    return Object.keys(this.edits.typing).length > 0;
  }

  get state(): SaveState {
    const { draft, clashes } = this.edits;
    if (this.trouble?.state === 'gone') return 'gone';
    if (draft.items.length === 0) return 'empty';
    if (clashes.length > 0) return 'clash';
    if (needsSaving(this.edits)) return this.trouble?.state ?? 'saving';
    return this.#isTyping ? 'typing' : 'saved';
  }

  change(change: (draft: ServiceContent) => ServiceContent): void {
    this.#edit({ draft: change(this.edits.draft) });
  }

  changeItem(key: string, changes: Partial<ItemFields>): void {
    this.change((draft) => ({
      ...draft,
      items: draft.items.map((item) => (item.key === key ? changedItem(item, changes) : item)),
    }));
  }

  holdTake(key: string, take: ReadingTake | undefined): void {
    if (take) this.takes.set(key, take);
    else this.takes.delete(key);
    this.#update(this.edits);
  }

  type(field: string, typed: TypedText | undefined): void {
    this.#update({ ...this.edits, typing: { ...this.edits.typing, [field]: typed } });
  }

  settle(clash: Clash, side: 'mine' | 'theirs'): void {
    const { base, draft, clashes } = this.edits;
    this.#edit({
      draft: side === 'mine' ? draft : takeTheirSide(clash, draft, base),
      clashes: clashes.filter((other) => !isSameJson(other, clash)),
    });
  }

  /** Goes back to the saved version. */
  discard(): void {
    this.takes.clear();
    this.#edit({ draft: this.edits.base, typing: {}, ...(!this.id && { unanswered: undefined }) });
  }

  /** For a service that was deleted elsewhere while it had changes here. */
  saveAsNew(): void {
    this.id = undefined;
    this.saved = undefined;
    this.trouble = undefined;
    this.#edit({ base: BLANK_SERVICE, version: undefined, unanswered: undefined, clashes: [] });
  }

  /** Fetches the service, and saves what can be saved. It never fails: `state` tells how it went. */
  sync(): Promise<void> {
    this.#wantsFetch = true;
    return this.#run();
  }

  /** Sends a version that was refused once more. */
  retry(): void {
    this.#edit({});
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#retry);
  }

  #edit(changes: Partial<ServiceEdits>): void {
    if (this.trouble?.state === 'refused') this.trouble = undefined;
    this.#update({ ...this.edits, ...changes });
    void this.#run();
  }

  #update(edits: ServiceEdits): void {
    this.edits = tidyEdits(edits);
    if (!this.#isClosed) this.#options.onChange(this);
  }

  #run(): Promise<void> {
    // The work starts a moment later, so that it cannot end, and clear `#running`, before that has been set.
    this.#running ??= Promise.resolve().then(() => this.#work());
    return this.#running;
  }

  async #work(): Promise<void> {
    clearTimeout(this.#retry);
    try {
      for (let tries = 0; !this.#isClosed; ) {
        if (this.id && (this.#wantsFetch || this.edits.unanswered)) await this.#fetch(this.id);
        else if (this.state !== 'saving' && this.state !== 'unreachable') break;
        else if (!(await this.#send()) && ++tries === MAX_TRIES) throw new Error('It keeps being changed elsewhere.');
      }
    } catch (error) {
      this.trouble = { state: 'unreachable', message: messageOf(error) };
      if (!this.#isClosed) this.#retry = setTimeout(() => this.sync(), RETRY_MS);
      this.#update(this.edits);
    }
    this.#running = undefined;
  }

  async #fetch(id: string): Promise<void> {
    this.#wantsFetch = false;
    try {
      const answer = await this.#options.api.callVersioned<ServiceJson>('GET', `api/services/${id}`);
      this.saved = answer.value;
      if (this.trouble?.state !== 'refused') this.trouble = undefined;
      this.#update(afterFetch(this.edits, answer, [...this.takes.keys()]));
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.trouble = { state: 'gone', message: messageOf(error) };
      this.#update({ ...this.edits, unanswered: undefined });
    }
  }

  /** False if someone else had saved first. */
  async #send(): Promise<boolean> {
    const { api, createPath } = this.#options;
    const { draft: sent, version } = this.edits;
    const [method, path] = this.id ? ['PUT', `api/services/${this.id}`] : ['POST', createPath];
    this.#update({ ...this.edits, unanswered: sent });
    try {
      const answer = await api.callVersioned<ServiceJson>(method, path, requestBodyOf(sent), version);
      this.id = answer.value.id;
      this.saved = answer.value;
      this.trouble = undefined;
      this.#update(afterOwnSave(this.edits, sent, answer));
      return true;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const isStale = error instanceof StaleError;
      // A change made since may have mended what was refused, so that one still gets its turn.
      if (!isStale && this.edits.draft === sent) this.trouble = { state: 'refused', message: messageOf(error) };
      this.#wantsFetch = true;
      this.#update({ ...this.edits, unanswered: undefined });
      return !isStale;
    }
  }
}
