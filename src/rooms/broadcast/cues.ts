import { randomBytes } from 'node:crypto';
import { messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { Cue } from '../../mixer/cue.ts';
import type { Programme } from '../../services/programme.ts';
import type { ProgrammeView } from '../../sync/protocol/messages.ts';
import { type PlaybackPlan, stoppedAt } from '../../sync/protocol/timeline.ts';
import type { Catalogue } from '../catalogue.ts';
import type { Choice } from '../choice.ts';

/**
 * This many cues are kept after the mixer has finished with them, since listeners are still hearing them and reading
 * their words.
 */
const MAX_REMEMBERED = 3;

interface Entry {
  id: string;
  choice: Choice;
  programme: Programme;
  cue: Cue;
}

/** A cue that has begun to sound. Its methods still work after `Cues` has forgotten it. */
export interface Cued {
  id: string;
  choice: Choice;
  programme: Programme;
  isOver(): boolean;
  /** When the mixer plays it; or, with `delaySeconds`, when listeners hear it. */
  plan(delaySeconds?: number): PlaybackPlan;
}

interface CuesOptions {
  catalogue: Catalogue;
  /** Starts a cue on the desk, once the host has finished what they were saying when they cued it. */
  play(cue: Cue, stopOthers: () => void): void;
  log: Log;
  /** Called when something is cued, begins or is over. */
  onChange(): void;
  /** Called when a cue that was playing is over, or is giving way to another. */
  onHeard(): void;
}

/** The songs and services that a host plays into one broadcast, one at a time. */
export class Cues {
  readonly #options: CuesOptions;
  readonly #closing = new PendingWork();
  #entries: Entry[] = [];
  #warning: string | undefined;

  constructor(options: CuesOptions) {
    this.#options = options;
  }

  get current(): { choice: Choice; programme: Programme; position: number } | undefined {
    const entry = this.#entries.find(({ cue }) => !cue.over && !cue.stopping);
    return entry && { choice: entry.choice, programme: entry.programme, position: entry.cue.position };
  }

  /** For the host, if the last one was cut short. */
  get warning(): string | undefined {
    return this.#warning;
  }

  find(id: string): Programme | undefined {
    return this.#entries.find((entry) => entry.id === id)?.programme;
  }

  /** Cues a service or a track. Any cue that is playing fades out. */
  play(choice: Choice): void {
    const { catalogue, play, onChange } = this.#options;
    const programme = catalogue.open(choice);
    const cue = new Cue(catalogue.soundOf(programme), programme.seconds, () => this.#changed(entry));
    const entry: Entry = { id: randomBytes(8).toString('hex'), choice, programme, cue };
    if (this.current) this.#options.onHeard();
    // Closures in one function share their variables, and the cue's callback lives long. So no closure here may refer
    // to the earlier entries, or they would never be freed.
    const forgotten = this.#entries.length - MAX_REMEMBERED;
    const kept = this.#entries.filter(({ cue }, index) => !cue.over || index >= forgotten);
    this.#entries = [...kept, entry];
    this.#warning = undefined;
    play(cue, () => this.#stopBefore(entry));
    onChange();
  }

  stop(): void {
    for (const { cue } of this.#entries) cue.stop();
  }

  #stopBefore(entry: Entry): void {
    const earlier = this.#entries.slice(0, Math.max(0, this.#entries.indexOf(entry)));
    for (const { cue } of earlier) cue.stop();
  }

  begun(): Cued[] {
    return this.#entries.flatMap(({ cue, ...entry }) => {
      const { startedAt } = cue;
      if (startedAt === undefined) return [];
      const plan = (delaySeconds = 0): PlaybackPlan => {
        const at = startedAt + delaySeconds;
        return stoppedAt([{ position: 0, at, rate: 1 }], at + (cue.over ? cue.position : entry.programme.seconds));
      };
      return { ...entry, isOver: () => cue.over, plan };
    });
  }

  /** Those that have begun, timed as listeners hear them. */
  view(delaySeconds: number): ProgrammeView[] {
    return this.begun().map(({ id, programme: { title, seconds, items }, plan }) => ({
      plan: plan(delaySeconds),
      title,
      seconds,
      items: items.map(({ kind, title, start, seconds }) => ({ kind, title, start, seconds })),
      wordsUrl: `cue/${id}/words.json`,
    }));
  }

  async close(): Promise<void> {
    for (const entry of this.#entries) if (!entry.cue.over) this.#release(entry);
    await this.#closing.settled();
  }

  #changed(entry: Entry): void {
    const { cue, programme } = entry;
    if (cue.over) {
      if (cue.fault) {
        this.#options.log.error({ cause: messageOf(cue.fault) }, 'what was cued could not be played');
        this.#warning = `“${programme.title}” could not be played to its end. The server’s log has the cause.`;
      }
      this.#release(entry);
      if (cue.startedAt !== undefined && !this.current) this.#options.onHeard();
    }
    this.#options.onChange();
  }

  #release({ cue, programme }: Entry): void {
    this.#closing.add(cue.close());
    programme.release();
  }
}
