import type { Log } from '../../base/log.ts';
import { lastOf } from '../../sync/protocol/timeline.ts';
import { clockLead, type RoomContext } from '../context.ts';
import type { Session, SessionOptions } from './session.ts';

export type SessionFacts = Omit<SessionOptions, 'clock' | 'onOver'>;

/**
 * Saves one room's session, and restores it after a restart. It logs failures and never throws, since they must not
 * disturb the session that is playing.
 */
export class SessionKeeper {
  readonly #roomId: string;
  readonly #context: RoomContext;
  readonly #log: Log;

  constructor(roomId: string, context: RoomContext, log: Log) {
    this.#roomId = roomId;
    this.#context = context;
    this.#log = log;
  }

  save({ id, choice, programme, plan }: Session): void {
    const session = { id, choice, snapshot: programme.snapshot, timeline: lastOf(plan) };
    this.#attempt(() => this.#context.sessions.save(this.#roomId, session, clockLead(this.#context)));
  }

  restore(): SessionFacts | undefined {
    return this.#attempt((): SessionFacts | undefined => {
      const saved = this.#context.sessions.load(this.#roomId, clockLead(this.#context));
      return saved && { ...saved, programme: this.#context.catalogue.reopen(saved.snapshot), plan: [saved.timeline] };
    });
  }

  forget(): void {
    this.#attempt(() => this.#context.sessions.save(this.#roomId, undefined, clockLead(this.#context)));
  }

  #attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.#log.error({ err: error }, 'could not save or restore the session');
      return undefined;
    }
  }
}
