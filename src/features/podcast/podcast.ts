import { randomBytes } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { Cancel } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { OutlineJson } from '../../contract/answers/podcast.ts';
import type { ItemUse } from '../../library/item-uses.ts';
import type { Library } from '../../library/library.ts';
import type { Catalogue } from '../../rooms/catalogue.ts';
import type { Choice } from '../../rooms/choice.ts';
import type { RecordingStore } from '../../rooms/recording/recording-store.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Services } from '../../services/services.ts';
import { parseSnapshot, type Snapshot } from '../../services/snapshot.ts';
import { Enclosures, type EnclosuresOptions } from './enclosures.ts';
import { type Enclosure, type Episode, EpisodeStore } from './episode-store.ts';
import { Offers, type OffersOptions } from './offers.ts';
import { outlineOf } from './outline.ts';
import { Shows, type ShowsOptions } from './shows.ts';

const MAX_EPISODES = 1000;
const COMPARED_AT_ONCE = 20;

export interface PodcastOptions extends ShowsOptions, EnclosuresOptions, OffersOptions {
  library: Pick<Library, 'uses' | 'recordingsBefore' | 'find'>;
  recordingStore: Pick<RecordingStore, 'marksOf'>;
  services: Pick<Services, 'uses' | 'hasChangedFrom'>;
  catalogue: Pick<Catalogue, 'snapshot' | 'plan' | 'wordsOf'>;
  rooms: Pick<Rooms, 'watch' | 'find'>;
}

/** Seconds in a track. */
interface Trim {
  start: number;
  end?: number;
}

export type EpisodeStatus = Episode & ReturnType<Enclosures['stateOf']> & { outdated: boolean };
export type ListedEpisode = Episode & { enclosure: Enclosure };

/**
 * Each room's podcast. An episode keeps the sound that was published, since last week's service is often edited into
 * next week's. What it was made from stays in the library, so that a lost file can be made again.
 */
export class Podcast {
  readonly shows: Shows;
  readonly offers: Offers;
  readonly #options: PodcastOptions;
  readonly #store: EpisodeStore;
  readonly #enclosures: Enclosures;
  readonly #stopWatching: Cancel;

  constructor(options: PodcastOptions) {
    const { database, library, services, rooms } = options;
    this.#options = options;
    this.shows = new Shows(options);
    this.#store = new EpisodeStore(database);
    this.offers = new Offers(options);
    this.#enclosures = new Enclosures(this.#store, options, (room) => this.#tellPages(room));
    for (const room of new Set(this.#store.all().map(({ room }) => room))) this.#tellPages(room);
    const usesOf = (id: string): ItemUse[] =>
      this.#store
        .roomsUsing(id)
        .map((room) => ({ room, description: `the podcast of the room "${rooms.find(room)?.record.name}"` }));
    library.uses.add(usesOf);
    services.uses.add(usesOf);
    this.#stopWatching = rooms.watch(({ record }) => {
      if (!rooms.find(record.id)) this.#enclosures.discardOrphans();
    });
  }

  /**
   * Newest first. Comparing years of episodes with their services would hold up the mixer, so it yields to the event
   * loop after every few.
   */
  async episodes(room: string): Promise<EpisodeStatus[]> {
    const statuses: EpisodeStatus[] = [];
    for (const { id } of this.#store.of(room)) {
      const episode = this.#store.get(id);
      if (episode && statuses.push(this.#status(episode)) % COMPARED_AT_ONCE === 0) await setImmediate();
    }
    return statuses;
  }

  /** Those that have a file, and so are in the feed. */
  listed(room: string): ListedEpisode[] {
    return this.#store.of(room).filter((episode): episode is ListedEpisode => this.#enclosures.of(episode) !== null);
  }

  /** What an episode was published from. */
  choiceOf(room: string, id: string): Choice {
    return this.#get(room, id).choice;
  }

  pathOf(room: string, id: string): string {
    const enclosure = this.#enclosures.of(this.#get(room, id));
    if (!enclosure) throw new EvensongError('unavailable', 'This episode is being prepared. Try again shortly.');
    return this.#enclosures.pathOf(enclosure.file);
  }

  async outlineOf(room: string, id: string): Promise<OutlineJson> {
    const { catalogue, recordingStore } = this.#options;
    const { choice, isMade } = this.#get(room, id);
    // The file that is on offer meanwhile is of an earlier version, which these words would not fit.
    if (!isMade) return outlineOf([]);
    const snapshot = parseSnapshot(this.#store.snapshotOf(id));
    const plan = catalogue.plan(snapshot);
    const words = await catalogue.wordsOf(plan);
    // Marks can be megabytes, and a service can be many cuts of one recording, so each track's are read once.
    const marks = new Map(snapshot.tracks.map((track) => [track.id, recordingStore.marksOf(track.id)]));
    return outlineOf(
      plan.items.map((item, index) => ({
        ...item,
        title: choice.service === undefined ? undefined : item.title,
        words: words[index],
        marks: (item.track && marks.get(item.track)) || [],
      })),
    );
  }

  /** `trim` is for a track, which itself stays whole. */
  publish(room: string, choice: Choice, { title, trim }: { title?: string; trim?: Trim }): EpisodeStatus {
    if (this.#store.of(room).length >= MAX_EPISODES) {
      throw new EvensongError('conflict', `A podcast can have ${MAX_EPISODES} episodes. Withdraw an old one first.`);
    }
    const snapshot = this.#snapshotOf(choice, trim);
    const episode: Episode = {
      id: randomBytes(16).toString('hex'),
      room,
      choice,
      title: title ?? snapshot.service.title,
      publishedAt: this.#options.wallTime(),
      enclosure: null,
      isMade: false,
    };
    this.#store.insert(episode, snapshot);
    this.#enclosures.make(episode);
    if (choice.track !== undefined) this.offers.notePublished(room, choice.track);
    return this.#status(episode);
  }

  /** With `update`, its file is made again from the service as it now is. Its GUID, date and address stay. */
  change(room: string, id: string, { title, update }: { title?: string; update?: boolean }): EpisodeStatus {
    const episode = this.#get(room, id);
    const snapshot = update && this.#snapshotOf(episode.choice, this.#trimOf(episode));
    if (title) this.#store.rename(id, title);
    if (snapshot) {
      this.#store.setSnapshot(id, snapshot);
      this.#enclosures.make(episode);
    }
    return this.#status(this.#get(room, id));
  }

  withdraw(room: string, id: string): void {
    this.#store.delete(this.#get(room, id).id);
    this.#enclosures.discard(id);
    this.#tellPages(room);
  }

  async close(): Promise<void> {
    this.#stopWatching();
    await Promise.all([this.#enclosures.close(), this.shows.close()]);
  }

  #tellPages(room: string): void {
    this.#options.rooms.find(room)?.showOnPages({ hasPast: this.listed(room).length > 0 || undefined });
  }

  #snapshotOf(choice: Choice, trim: Trim | undefined): Snapshot {
    const { catalogue } = this.#options;
    const whole = catalogue.snapshot(choice);
    if (!trim) return whole;
    const items = whole.service.items.map((item) => ({ ...item, trim }));
    const trimmed = { ...whole, service: { ...whole.service, items } };
    // Planning refuses a trim that leaves nothing, while the host is still there to be told.
    catalogue.plan(trimmed);
    return trimmed;
  }

  #trimOf({ id, choice }: Episode): Trim | undefined {
    if (choice.track === undefined) return undefined;
    const [item] = parseSnapshot(this.#store.snapshotOf(id)).service.items;
    return item?.kind === 'song' ? item.trim : undefined;
  }

  #get(room: string, id: string): Episode {
    const episode = this.#store.get(id);
    if (episode?.room === room) return episode;
    throw new EvensongError('not-found', 'There is no such episode. It may have been withdrawn.');
  }

  #status(episode: Episode): EpisodeStatus {
    const { id, choice } = episode;
    const published = (): Snapshot['service'] => parseSnapshot(this.#store.snapshotOf(id)).service;
    const outdated = choice.service !== undefined && this.#options.services.hasChangedFrom(choice.service, published());
    return { ...episode, ...this.#enclosures.stateOf(id), enclosure: this.#enclosures.of(episode), outdated };
  }
}
