import { EvensongError } from '../../base/errors.ts';
import { newId } from '../../base/ids.ts';
import type { Log } from '../../base/log.ts';
import type { PlaybackPlan } from '../../sync/protocol/timeline.ts';
import { applyCommand, NOTICE_SECONDS } from '../../sync/protocol/transport.ts';
import { type Choice, isSameChoice } from '../choice.ts';
import type { RoomContext } from '../context.ts';
import type { NowPlaying } from '../now-playing.ts';
import { Session, type SessionCommand } from './session.ts';
import { type SessionFacts, SessionKeeper } from './session-keeper.ts';

interface SessionControlOptions {
  roomId: string;
  context: RoomContext;
  log: Log;
  nowPlaying: NowPlaying;
  /** A session has played to its end. */
  onOver(): void;
}

/** Starts and commands one room's sessions, and saves each change so that a restart carries on from it. */
export class SessionControl {
  readonly #options: SessionControlOptions;
  readonly #keeper: SessionKeeper;

  constructor(options: SessionControlOptions) {
    this.#options = options;
    this.#keeper = new SessionKeeper(options.roomId, options.context, options.log);
  }

  /** Carries on with the session that was playing when the server stopped, if there was one. */
  restore(): void {
    const interrupted = this.#keeper.restore();
    if (interrupted) this.#begin(interrupted);
  }

  /** Commands the session that is playing this choice, or else starts one in place of whatever is on. */
  play(choice: Choice | undefined, command: SessionCommand): void {
    const { session } = this.#options.nowPlaying;
    if (session && (!choice || this.#isCommandFor(session, choice, command))) {
      session.slides.followCommand(command);
      session.command(command);
      this.#keeper.save(session);
    } else if (choice) {
      this.#start(choice, command);
    } else {
      throw new EvensongError('conflict', 'No session is playing. Give a "service" or a "track" to start one.');
    }
  }

  /** For a session that is ending, so that a restart does not bring it back. */
  forgetSaved(): void {
    this.#keeper.forget();
  }

  /** Playing from the top takes up the edits made since the session began. Any other command leaves it undisturbed. */
  #isCommandFor(session: Session, choice: Choice, command: SessionCommand): boolean {
    const isEmpty = Object.values(command).every((value) => value === undefined);
    if (isEmpty || !isSameChoice(choice, session.choice)) return false;
    const isFromTheTop = command.position === 0 && command.playing !== false;
    return !isFromTheTop || this.#options.context.catalogue.isLatest(choice, session.programme);
  }

  #start(choice: Choice, { position = 0, playing = true, startAt }: SessionCommand): void {
    const { context, nowPlaying, log } = this.#options;
    const programme = context.catalogue.open(choice);
    void nowPlaying.end();
    const { clearAt } = nowPlaying;
    const resting: PlaybackPlan = [{ position, at: context.clock.now(), rate: 0 }];
    const from = Math.max(context.clock.now(), clearAt - NOTICE_SECONDS / 2);
    const plan = applyCommand(resting, { playing, startAt }, from, programme.seconds);
    const session = this.#begin({ id: newId(), choice, programme, plan });
    log.info({ title: programme.title }, 'a session began');
    this.#keeper.save(session);
  }

  #begin(facts: SessionFacts): Session {
    const { context, nowPlaying, onOver } = this.#options;
    const session = new Session({ ...facts, clock: context.clock, onOver });
    nowPlaying.begin(session);
    return session;
  }
}
