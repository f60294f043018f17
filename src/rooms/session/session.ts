import { AAC_BITRATE, FRAME_SECONDS, LIGHT_AAC_BITRATE } from '../../audio/aac.ts';
import type { Cancel, Clock } from '../../base/clock.ts';
import { LIGHT } from '../../hls/live/names.ts';
import { VOD_PLAYLIST } from '../../hls/vod.ts';
import type { Programme } from '../../services/programme.ts';
import { PRE_ROLL_SECONDS } from '../../sync/client/player-io.ts';
import type { SessionView } from '../../sync/protocol/messages.ts';
import { lastOf, type PlaybackPlan, stoppedAt } from '../../sync/protocol/timeline.ts';
import { applyCommand, type Command, comingPosition, NOTICE_SECONDS } from '../../sync/protocol/transport.ts';
import type { Choice } from '../choice.ts';
import { Slides } from '../slides.ts';
import { type Skip, skipTarget } from './skip.ts';

/** Pages get this much silence before the programme, so that they can be in step by its first sample. */
export const LEAD_IN_FRAMES = Math.ceil(PRE_ROLL_SECONDS / FRAME_SECONDS);

export interface SessionCommand extends Command {
  skip?: Skip;
}

export interface SessionOptions {
  id: string;
  choice: Choice;
  programme: Programme;
  plan: PlaybackPlan;
  clock: Clock;
  /** It has played to its end. */
  onOver(): void;
}

/** A room playing a finished programme. It is only a plan and a timer: no encoder runs. */
export class Session {
  readonly id: string;
  readonly choice: Choice;
  readonly programme: Programme;
  readonly slides: Slides = new Slides(() => this.#options.clock.now());
  /** A publisher has been turned away because of it, which the host should know. */
  publisherRefused = false;
  readonly #options: SessionOptions;
  #plan: PlaybackPlan;
  #cancelTimer: Cancel = () => {};

  constructor(options: SessionOptions) {
    this.id = options.id;
    this.choice = options.choice;
    this.programme = options.programme;
    this.#options = options;
    this.#plan = options.plan;
    this.#follow(options.plan);
  }

  get plan(): PlaybackPlan {
    return this.#plan;
  }

  /** The server time at which the next item begins, which is when a page's correction is least likely to be heard. */
  get quietAt(): number | undefined {
    const { position, at, rate } = lastOf(this.#plan);
    const now = this.#options.clock.now();
    const starts = this.programme.items.map(({ start }) => at + start - position);
    return rate === 1 ? starts.find((time) => time > now) : undefined;
  }

  view(): SessionView {
    const { title, seconds, items } = this.programme;
    const overAt = this.#overAt();
    return {
      kind: 'session',
      id: this.id,
      url: `session/${this.id}/synced/index.m3u8`,
      renditions: [
        { url: `session/${this.id}/synced/${VOD_PLAYLIST}`, bitrate: AAC_BITRATE },
        { url: `session/${this.id}/synced/${LIGHT}-${VOD_PLAYLIST}`, bitrate: LIGHT_AAC_BITRATE },
      ],
      wordsUrl: `session/${this.id}/words.json`,
      plan: overAt === undefined ? this.#plan : stoppedAt(this.#plan, overAt),
      leadIn: LEAD_IN_FRAMES * FRAME_SECONDS,
      slides: this.slides.view(),
      title,
      seconds,
      items: items.map(({ kind, title, start, seconds }) => ({ kind, title, start, seconds })),
    };
  }

  command({ skip, ...command }: SessionCommand): void {
    const now = this.#options.clock.now();
    const position = skip ? skipTarget(this.programme, skip, comingPosition(this.#plan, now)) : command.position;
    this.#follow(applyCommand(this.#plan, { ...command, position }, now, this.programme.seconds));
  }

  /** Stops for everyone at one instant. The programme stays open until `close`, for those who trail. */
  end(): void {
    const at = Math.min(this.#options.clock.now() + NOTICE_SECONDS, this.#overAt() ?? Number.POSITIVE_INFINITY);
    this.#follow(stoppedAt(this.#plan, at));
  }

  close(): void {
    this.#cancelTimer();
    this.programme.release();
  }

  #follow(plan: PlaybackPlan): void {
    const { clock, onOver } = this.#options;
    this.#plan = plan;
    this.#cancelTimer();
    const overAt = this.#overAt();
    if (overAt !== undefined) this.#cancelTimer = clock.after(overAt - clock.now(), onOver);
  }

  #overAt(): number | undefined {
    const { position, at, rate } = lastOf(this.#plan);
    return rate === 1 ? at + this.programme.seconds - position : undefined;
  }
}
