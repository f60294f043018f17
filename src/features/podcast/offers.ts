import { EvensongError } from '../../base/errors.ts';
import type { Library } from '../../library/library.ts';
import type { Database } from '../../store/database.ts';
import { OfferStore } from './offer-store.ts';

/** Less than a week, so that a host who comes to lead the next service is not asked about the last. */
const OFFERED_FOR_SECONDS = 6 * 86_400;

export interface OffersOptions {
  database: Database;
  library: Pick<Library, 'recordingsBefore' | 'find'>;
  wallTime(): number;
}

/** The recordings that hosts are asked to publish. A restart or a full disk can leave one service several. */
export class Offers {
  readonly #options: OffersOptions;
  readonly #store: OfferStore;

  constructor(options: OffersOptions) {
    this.#options = options;
    this.#store = new OfferStore(options.database);
  }

  /** The ids of their tracks, newest first. */
  of(room: string): string[] {
    const { library, wallTime } = this.#options;
    const since = wallTime() - OFFERED_FOR_SECONDS;
    return library
      .recordingsBefore(room, Number.MAX_SAFE_INTEGER)
      .filter(({ id, recordedAt }) => (recordedAt ?? 0) > since && !this.#store.isAnswered(id))
      .map(({ id }) => id)
      .reverse();
  }

  decline(room: string, track: string): void {
    if (!this.#isRecordingOf(room, track)) {
      throw new EvensongError('not-found', 'This room has no such recording. It may have been deleted.');
    }
    this.#store.answer(track);
  }

  notePublished(room: string, track: string): void {
    if (this.#isRecordingOf(room, track)) this.#store.answer(track);
  }

  #isRecordingOf(room: string, id: string): boolean {
    const track = this.#options.library.find(id);
    return track?.room === room && track.recordedAt !== null;
  }
}
