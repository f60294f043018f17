import { setImmediate } from 'node:timers/promises';
import type { Cancel, Clock } from '../../base/clock.ts';
import { EvensongError } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import type { Library } from '../../library/library.ts';
import type { TrackWords } from '../../library/words/track-words.ts';
import type { Choice } from '../../rooms/choice.ts';
import { clockLead } from '../../rooms/context.ts';
import type { Room } from '../../rooms/room.ts';
import type { Rooms } from '../../rooms/rooms.ts';
import type { Programme } from '../../services/programme.ts';
import type { Database } from '../../store/database.ts';
import { lastOf, type PlaybackPlan } from '../../sync/protocol/timeline.ts';
import { type Play, type PlayRange, PlayStore, type SongCredits } from './play-store.ts';
import { SongCounter } from './song-counter.ts';

const TICK_SECONDS = 5;
/** At most this many plays wait in memory while the disk is full. */
const MAX_UNSAVED = 10_000;

export interface SongLogOptions {
  database: Database;
  rooms: Pick<Rooms, 'list' | 'watch'>;
  library: Pick<Library, 'find'>;
  words: Pick<TrackWords, 'get'>;
  clock: Clock;
  wallTime(): number;
  log: Log;
}

/** A session, or something cued into a broadcast. */
interface Performance extends Pick<Play, 'id' | 'during'> {
  choice: Choice;
  programme: Programme;
  plan(): PlaybackPlan;
  isOver(): boolean;
}

type Watched = Performance & { room: Room; counter: SongCounter };

function performancesIn(room: Room): Performance[] {
  const { session, broadcast } = room;
  if (!session) {
    return (broadcast?.cues.begun() ?? []).map((cued) => {
      const { id, choice, programme } = cued;
      return { id, choice, programme, during: 'broadcast', plan: () => cued.plan(), isOver: () => cued.isOver };
    });
  }
  const { id, choice, programme } = session;
  return [
    { id, choice, programme, during: 'session', plan: () => session.plan, isOver: () => room.session !== session },
  ];
}

/** Notes the songs that rooms play. All rooms share one timer and one write, and no room ever waits for it. */
export class SongLog {
  readonly #options: SongLogOptions;
  readonly #store: PlayStore;
  readonly #watched = new Map<string, Watched>();
  readonly #stopWatching: Cancel;
  /** The credits of the unsaved songs, each looked up once. */
  readonly #lookups = new Map<string, Promise<SongCredits>>();
  #unsaved: Promise<Play>[] = [];
  #saving: Promise<boolean> = Promise.resolve(true);
  #stopTicking: Cancel | undefined;

  constructor(options: SongLogOptions) {
    this.#options = options;
    this.#store = new PlayStore(options.database);
    for (const room of options.rooms.list()) this.#notice(room);
    this.#stopWatching = options.rooms.watch((room) => this.#notice(room));
  }

  /** The songs played up to this moment, oldest first. Credits that were added to a track since are filled in. */
  async report(range: PlayRange): Promise<AsyncIterable<Play>> {
    if (await this.#catchUp()) return this.#read(range);
    const message = 'The latest songs could not be saved, so the list would be incomplete. Is the server’s disk full?';
    throw new EvensongError('unavailable', message);
  }

  async close(): Promise<void> {
    this.#stopWatching();
    this.#stopTicking?.();
    await this.#catchUp();
  }

  #notice(room: Room): void {
    const { clock } = this.#options;
    for (const performance of performancesIn(room)) {
      const known = this.#watched.get(performance.id);
      // A playback plan keeps only its last few changes, so the songs are counted at each change, before it is
      // forgotten.
      if (known) this.#count(known);
      // A session that is paused for the host to speak goes on as a cue with the same id, and keeps its count.
      if (known?.during !== performance.during && !performance.isOver()) {
        const counter = known?.counter ?? new SongCounter(performance.programme.items, clock.now());
        this.#watched.set(performance.id, { ...performance, room, counter });
        this.#stopTicking ??= clock.every(TICK_SECONDS, () => this.#tick());
      }
    }
  }

  #tick(): void {
    if (this.#watched.size + this.#unsaved.length > 0) return void this.#catchUp();
    this.#stopTicking?.();
    this.#stopTicking = undefined;
  }

  #count({ id, room, during, choice, programme, counter, plan, isOver }: Watched): void {
    const now = this.#options.clock.now();
    for (const { index, at } of counter.advance(plan(), now)) {
      const { track, title = '' } = programme.items[index] ?? {};
      if (!track || this.#unsaved.length >= MAX_UNSAVED) continue;
      const place = { room: room.record.id, roomName: room.record.name, during };
      const serviceTitle = choice.service ? programme.title : '';
      const play = { id: `${id}/${index}`, at: at - clockLead(this.#options), ...place, serviceTitle, track, title };
      this.#unsaved.push(this.#creditsOf(track, this.#lookups).then((credits) => ({ ...play, credits })));
    }
    if (isOver() && lastOf(plan()).at <= now) this.#watched.delete(id);
  }

  /** Resolves to whether everything that has counted is saved. */
  #catchUp(): Promise<boolean> {
    for (const watched of this.#watched.values()) this.#count(watched);
    this.#saving = this.#saving.then((wasWell) => this.#save(wasWell));
    return this.#saving;
  }

  async #save(wasWell: boolean): Promise<boolean> {
    const plays = await Promise.all(this.#unsaved);
    this.#lookups.clear();
    try {
      if (plays.length > 0) this.#store.insert(plays);
    } catch (err) {
      if (wasWell) this.#options.log.error({ err }, 'could not save the songs played; they wait in memory');
      return false;
    }
    this.#unsaved = this.#unsaved.slice(plays.length);
    return true;
  }

  /** Never rejects: a song is worth noting even if its credits cannot be read. */
  #creditsOf(track: string, lookups: Map<string, Promise<SongCredits>>): Promise<SongCredits> {
    const { library, words } = this.#options;
    const lookUp = async (): Promise<SongCredits> => {
      const artist = library.find(track)?.artist ?? undefined;
      const { author, copyright, ccli } = await words.get(track);
      return Object.fromEntries(Object.entries({ author, copyright, ccli, artist }).filter(([, text]) => text));
    };
    const lookup = lookups.get(track) ?? lookUp().catch(() => ({}));
    lookups.set(track, lookup);
    return lookup;
  }

  async *#read(range: PlayRange): AsyncGenerator<Play> {
    const lookups = new Map<string, Promise<SongCredits>>();
    for (const page of this.#store.pages(range)) {
      for (const play of page) {
        yield { ...play, credits: { ...play.credits, ...(await this.#creditsOf(play.track, lookups)) } };
      }
      await setImmediate();
    }
  }
}
