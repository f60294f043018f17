import { clamp } from '../../base/math.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { Cue } from '../../mixer/cue.ts';
import type { Music } from '../../mixer/deck.ts';
import { itemIndexAt, type Programme } from '../../services/programme.ts';
import type { PlaybackPlan, Timeline } from '../../sync/protocol/timeline.ts';
import type { Choice } from '../choice.ts';
import { type Skip, skipTarget } from '../session/skip.ts';

/** The fade at a pause or a seek. */
const PAUSE_FADE_SECONDS = 0.3;
/** Long enough that sound which begins or ends in mid-note makes no click, and too short to take a syllable. */
const EDGE_SECONDS = 0.02;
/** The longest that a service's own music takes to give way to the room's, before a live item. */
const HAND_OVER_SECONDS = 1.5;
const MAX_TIMELINES = 32;

export interface CueCommand {
  playing?: boolean;
  position?: number;
  skip?: Skip;
}

export interface CuedProgrammeOptions {
  id: string;
  choice: Choice;
  /** It is released when this is over. */
  programme: Programme;
  soundFrom(position: number): Music;
  /** The server time of the next sample to be mixed. */
  mixedTo(): number;
  /** Runs `action` once listeners have been sent what the host has said so far. */
  atThisWord(action: () => void): void;
  /** Puts sound on the desk. */
  play(cue: Cue): void;
  onChange(): void;
  /** Called once, unless it is closed first. `fault` is why it was cut short, if it was. */
  onOver(fault: unknown): void;
}

/** An unbroken stretch of the programme's sound, from one position to the next live item or the end. */
interface Run {
  cue: Cue;
  from: number;
  to: number;
}

/**
 * One song or service in a broadcast, through its pauses, seeks and live items. Each stretch that sounds is a `Cue` of
 * its own, so nothing is decoded or mixed while it rests.
 */
export class CuedProgramme {
  readonly id: string;
  readonly choice: Choice;
  readonly programme: Programme;
  readonly #options: CuedProgrammeOptions;
  /** The run's cue, and any that are still fading out. */
  readonly #cues = new Set<Cue>();
  readonly #closing = new PendingWork();
  #run: Run | undefined;
  /** Where it is while there is no run. */
  #restingAt = 0;
  /** The server time until which a run that was skipped is still played. */
  #soundsUntil = Number.NEGATIVE_INFINITY;
  #isWaiting = false;
  #isStopped = false;
  #isOver = false;
  #timelines: Timeline[] = [];
  /** Moves are numbered, so that one which waited for the host's voice cannot undo a later one. */
  #moves = { asked: 0, made: 0 };

  constructor(options: CuedProgrammeOptions) {
    this.id = options.id;
    this.choice = options.choice;
    this.programme = options.programme;
    this.#options = options;
  }

  get position(): number {
    return this.#run ? this.#run.from + this.#run.cue.position : this.#restingAt;
  }

  /** The index of the item at `position`. */
  get item(): number {
    return itemIndexAt(this.programme, this.position);
  }

  /** Whether it is sounding, or about to. */
  get isPlaying(): boolean {
    return this.#run !== undefined;
  }

  /** Whether it rests at a live item. */
  get isWaiting(): boolean {
    return this.#isWaiting;
  }

  /** Whether it is over, or in its last fade. */
  get isStopped(): boolean {
    return this.#isStopped;
  }

  get isOver(): boolean {
    return this.#isOver;
  }

  /** Whether it has a plan yet. */
  get hasBegun(): boolean {
    return this.#timelines.length > 0;
  }

  /** When the mixer plays it; or, with `delaySeconds`, when listeners hear it. It always ends at rest. */
  plan(delaySeconds = 0): PlaybackPlan {
    const [first = { position: 0, at: 0, rate: 0 }, ...rest] = this.#timelines.map(
      (timeline): Timeline => ({ ...timeline, at: timeline.at + delaySeconds }),
    );
    return [first, ...rest];
  }

  /** Plays from the top, or waits there if the first item is live. */
  start(): void {
    this.#goTo(0, true);
  }

  /** Begins paused, at exactly this place, even within a live item. */
  startPausedAt(position: number): void {
    this.#move(position, 'paused');
  }

  command({ playing, position, skip }: CueCommand): void {
    const goesOn = playing ?? (this.isPlaying || this.#isWaiting);
    const target = skip ? skipTarget(this.programme, skip, this.position) : position;
    if (target !== undefined) this.#goTo(target, goesOn);
    else if (this.#isWaiting && playing) this.#goTo(skipTarget(this.programme, 'next', this.position), true);
    else if (!this.#isWaiting && goesOn !== this.isPlaying) this.#move(this.position, goesOn ? 'playing' : 'paused');
  }

  /** Fades out for good. */
  stop(): void {
    if (this.#isStopped) return;
    this.#isStopped = true;
    if (this.#run) this.#run.cue.stop();
    else this.#finish();
  }

  /** Resolves when none of its decoders is left. */
  async close(): Promise<void> {
    this.#release();
    for (const cue of this.#cues) this.#closeCue(cue);
    await this.#closing.settled();
  }

  #goTo(position: number, isPlaying: boolean): void {
    const { items, seconds } = this.programme;
    const item = items[itemIndexAt(this.programme, position)];
    if (position >= seconds) this.stop();
    else if (item?.live) this.#move(item.start, 'waiting');
    else this.#move(position, isPlaying ? 'playing' : 'paused');
  }

  #move(position: number, state: 'playing' | 'paused' | 'waiting'): void {
    const { atThisWord, play, onChange } = this.#options;
    if (state === 'playing' && position >= this.programme.seconds) {
      this.stop();
      return;
    }
    const before = this.#run;
    const isSkipping = position > this.position;
    const run = state === 'playing' ? this.#openRun(position) : undefined;
    this.#run = run;
    this.#restingAt = position;
    this.#isWaiting = state === 'waiting';
    // What is sounding stops where the host has heard it to. Anything else waits for their voice, so that the words of a
    // prayer stay up until its end has been heard.
    if (before && isSkipping) this.#soundsUntil = this.#options.mixedTo() + before.cue.stopAsHeard(PAUSE_FADE_SECONDS);
    else before?.cue.stop(PAUSE_FADE_SECONDS);
    if (before?.cue.startedAt !== undefined) this.#restAt(position);
    const move = ++this.#moves.asked;
    atThisWord(() => {
      if (this.#isOver || move < this.#moves.made) return;
      this.#moves.made = move;
      if (run) play(run.cue);
      if (run && !this.hasBegun) return;
      this.#restAt(position);
      onChange();
    });
    onChange();
  }

  #openRun(from: number): Run {
    const { items, seconds } = this.programme;
    const next = items.findIndex(({ live, start }) => live && start > from);
    const to = items[next]?.start ?? seconds;
    const last = items[next - 1];
    // Only the music between two items is faded, so the one before a live item is heard whole.
    const gap = to - Math.max(from, last ? last.start + last.seconds : 0);
    const fades = {
      inSeconds: from > 0 ? EDGE_SECONDS : 0,
      outSeconds: next < 0 ? 0 : clamp(gap, EDGE_SECONDS, HAND_OVER_SECONDS),
    };
    const cue = new Cue(this.#options.soundFrom(from), to - from, () => this.#follow(run), fades);
    const run: Run = { cue, from, to };
    this.#cues.add(cue);
    return run;
  }

  /** A run has begun, or is over. */
  #follow(run: Run): void {
    const { cue, from, to } = run;
    const { fault, startedAt } = cue;
    if (cue.over) this.#closeCue(cue);
    if (run !== this.#run) return;
    if (cue.over && (fault || this.#isStopped || to === this.programme.seconds)) {
      this.#finish(fault);
      return;
    }
    if (cue.over) {
      this.#run = undefined;
      this.#restingAt = to;
      this.#isWaiting = true;
    } else if (startedAt !== undefined) {
      this.#note({ position: from, at: startedAt, rate: 1 });
      this.#note({ position: to, at: startedAt + to - from, rate: 0 });
    }
    this.#options.onChange();
  }

  #restAt(position: number): void {
    this.#note({ position, at: Math.max(this.#options.mixedTo(), this.#soundsUntil), rate: 0 });
  }

  /** Replaces whatever was planned from that time on. */
  #note(timeline: Timeline): void {
    this.#timelines = [...this.#timelines.filter(({ at }) => at < timeline.at), timeline].slice(-MAX_TIMELINES);
  }

  #finish(fault?: unknown): void {
    this.#release();
    this.#options.onOver(fault);
  }

  #release(): void {
    if (this.#isOver) return;
    const { position } = this;
    const run = this.#run;
    if (run?.cue.startedAt !== undefined && run.cue.position > 0)
      this.#note({ position, at: run.cue.startedAt + run.cue.position, rate: 0 });
    else if (this.hasBegun) this.#restAt(position);
    this.#run = undefined;
    this.#restingAt = position;
    this.#isWaiting = false;
    this.#isStopped = true;
    this.#isOver = true;
    this.programme.release();
  }

  #closeCue(cue: Cue): void {
    this.#cues.delete(cue);
    this.#closing.add(cue.close());
  }
}
