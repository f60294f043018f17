import type { Log } from '../base/log.ts';
import { lastOf } from '../sync/timeline.ts';
import { clockLead, type RoomContext } from './context.ts';
import type { Session, SessionOptions } from './session.ts';

export type SessionFacts = Omit<SessionOptions, 'clock' | 'onOver'>;

/** Carries one room's session across a restart. That matters less than the service that is on now, so it never throws. */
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
    const timeline = { ...lastOf(plan), at: lastOf(plan).at - clockLead(this.#context) };
    this.#attempt(() =>
      this.#context.sessions.save(this.#roomId, { id, choice, snapshot: programme.snapshot, timeline }),
    );
  }

  restore(): SessionFacts | undefined {
    return this.#attempt((): SessionFacts | undefined => {
      const saved = this.#context.sessions.get(this.#roomId);
      if (!saved) return undefined;
      const programme = this.#context.catalogue.reopen(saved.snapshot);
      return { ...saved, programme, plan: [{ ...saved.timeline, at: saved.timeline.at + clockLead(this.#context) }] };
    });
  }

  forget(): void {
    this.#attempt(() => this.#context.sessions.delete(this.#roomId));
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
