import type { Cancel, Clock } from '../../base/clock.ts';
import type { Log } from '../../base/log.ts';
import type { Database } from '../../store/database.ts';
import type { Prayer, PrayerStore } from './prayer-store.ts';

const KEPT_SECONDS = 30 * 86_400;
const SWEEP_EVERY_SECONDS = 60;

export interface PrayerEraserOptions {
  store: PrayerStore;
  database: Pick<Database, 'emptyJournal'>;
  clock: Clock;
  wallTime(): number;
  log: Log;
  onErased(prayer: Prayer): void;
}

/** Deletes requests so that their words are in no file, when asked and after 30 days. With none kept, it runs no timer. */
export class PrayerEraser {
  readonly #options: PrayerEraserOptions;
  #stopTimer: Cancel | undefined;
  /** Whether the database's journal may still hold the words of deleted requests, as it may after a crash. */
  #isJournalStale = true;

  constructor(options: PrayerEraserOptions) {
    this.#options = options;
    this.sweep();
  }

  erase(prayers: readonly Prayer[]): void {
    if (prayers.length === 0) return;
    this.#options.store.delete(prayers.map(({ id }) => id));
    for (const prayer of prayers) this.#options.onErased(prayer);
    this.eraseTraces();
  }

  /** For after rows have been deleted. If a backup is reading the journal, the next sweep tries again. */
  eraseTraces(): void {
    this.#isJournalStale = !this.#options.database.emptyJournal();
    if (this.#isJournalStale) this.keepSweeping();
  }

  keepSweeping(): void {
    this.#stopTimer ??= this.#options.clock.every(SWEEP_EVERY_SECONDS, () => this.sweep());
  }

  /** Erases what has expired. It never throws, as a full disk must not stop the server. */
  sweep(): void {
    const { store, wallTime, log } = this.#options;
    try {
      this.erase(store.sentBy(wallTime() - KEPT_SECONDS));
      if (this.#isJournalStale) this.eraseTraces();
      if (store.isEmpty() && !this.#isJournalStale) this.close();
      else this.keepSweeping();
    } catch (err) {
      log.warn({ err }, 'could not delete old prayer requests');
      this.keepSweeping();
    }
  }

  close(): void {
    this.#stopTimer?.();
    this.#stopTimer = undefined;
  }
}
