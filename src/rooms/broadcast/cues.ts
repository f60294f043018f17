import { messageOf } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import type { Log } from '../../base/log.ts';
import { PendingWork } from '../../base/pending-work.ts';
import type { Programme } from '../../services/programme.ts';
import type { ProgrammeView } from '../../sync/protocol/messages.ts';
import type { Catalogue } from '../catalogue.ts';
import type { Choice } from '../choice.ts';
import { CuedProgramme, type CuedProgrammeOptions } from './cued-programme.ts';

/**
 * This many cues are kept after the mixer has finished with them, since listeners are still hearing them and reading
 * their words.
 */
const MAX_REMEMBERED = 3;

type CueFacts = Pick<CuedProgrammeOptions, 'id' | 'choice' | 'programme'>;

interface CuesOptions extends Pick<CuedProgrammeOptions, 'mixedTo' | 'atThisWord' | 'play'> {
  catalogue: Catalogue;
  log: Log;
  /** Called when something is cued, begins, is moved or is over. */
  onChange(): void;
  /** Called when a cue that was playing is over, or is giving way to another. */
  onHeard(): void;
}

/** The songs and services that a host plays into one broadcast, one at a time. */
export class Cues {
  readonly #options: CuesOptions;
  readonly #closing = new PendingWork();
  #entries: CuedProgramme[] = [];
  #warning: string | undefined;

  constructor(options: CuesOptions) {
    this.#options = options;
  }

  /** What is playing, paused or waiting at a live item. */
  get current(): CuedProgramme | undefined {
    return this.#entries.findLast(({ isStopped }) => !isStopped);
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
    const programme = this.#options.catalogue.open(choice);
    this.#add({ id: newId(), choice, programme }).start();
  }

  /** Cues what a session was playing, paused where that stops. It releases the programme in the end. */
  takeOver(facts: CueFacts, position: number): void {
    this.#add(facts).startPausedAt(position);
  }

  stop(): void {
    for (const entry of this.#entries) entry.stop();
  }

  /** Those that have begun. Each still answers after it has been forgotten here. */
  begun(): CuedProgramme[] {
    return this.#entries.filter(({ hasBegun }) => hasBegun);
  }

  /** Those that have begun, timed as listeners hear them. */
  view(delaySeconds: number): ProgrammeView[] {
    return this.begun().map((entry) => {
      const { title, seconds, items } = entry.programme;
      return {
        plan: entry.plan(delaySeconds),
        isOver: entry.isOver,
        title,
        seconds,
        items: items.map(({ kind, title, start, seconds, live }) => ({ kind, title, start, seconds, live })),
        wordsUrl: `cue/${entry.id}/words.json`,
      };
    });
  }

  async close(): Promise<void> {
    for (const entry of this.#entries) this.#closing.add(entry.close());
    await this.#closing.settled();
  }

  #add(facts: CueFacts): CuedProgramme {
    const { catalogue, atThisWord, onHeard } = this.#options;
    const entry: CuedProgramme = new CuedProgramme({
      ...this.#options,
      ...facts,
      soundFrom: (position) => catalogue.soundOf(facts.programme, position),
      onOver: (fault) => this.#noteOver(entry, fault),
    });
    if (this.current) onHeard();
    this.#forgetOldest();
    this.#entries.push(entry);
    this.#warning = undefined;
    atThisWord(() => this.#stopBefore(entry));
    return entry;
  }

  #forgetOldest(): void {
    const oldest = this.#entries.slice(0, -MAX_REMEMBERED).filter(({ isOver }) => isOver);
    for (const entry of oldest) this.#closing.add(entry.close());
    this.#entries = this.#entries.filter((entry) => !oldest.includes(entry));
  }

  #stopBefore(entry: CuedProgramme): void {
    for (const earlier of this.#entries.slice(0, Math.max(0, this.#entries.indexOf(entry)))) earlier.stop();
  }

  #noteOver({ programme, hasBegun }: CuedProgramme, fault: unknown): void {
    if (fault) {
      this.#options.log.error({ cause: messageOf(fault) }, 'what was cued could not be played');
      this.#warning = `“${programme.title}” could not be played to its end. The server’s log has the cause.`;
    }
    if (hasBegun && !this.current) this.#options.onHeard();
    this.#options.onChange();
  }
}
