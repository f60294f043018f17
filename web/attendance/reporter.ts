import { ATTENDED_SECONDS, type AttendanceReport } from '../../src/sync/protocol/attendance.ts';
import { randomId } from '../shared/random-id.ts';

/** A longer gap between ticks means that the device was asleep, and heard nothing. */
const LONGEST_TICK_SECONDS = 10;
const KEEP_EVERY_SECONDS = 5;
/** A crowd that began together reaches five minutes together, so its reports are spread out to this rate. */
const REPORTS_PER_SECOND = 100;
const RETRY_SECONDS = 30;

/** How far this device has come with one service. It is kept through a reload. */
export interface Progress {
  service: string;
  device: string;
  seconds: number;
  /** The number of people that the server has been told, or 0. */
  reported: number;
}

export interface ReporterNeeds {
  load(): Progress | undefined;
  keep(progress: Progress): void;
  /** Resolves to false if it is worth sending again. */
  send(report: AttendanceReport): Promise<boolean>;
  /** From 0 up to 1. */
  random(): number;
}

/** How the page stands at one tick. */
export interface ListeningState {
  service: string | undefined;
  isListening: boolean;
  people: number;
  /** How many are listening in the room. */
  listeners: number;
}

/** Adds up how long this device listens to each service, and tells the server once when that is long enough. */
export class AttendanceReporter {
  readonly #needs: ReporterNeeds;
  #progress: Progress | undefined;
  #people = 1;
  #tickedAt: number | undefined;
  #keptAt = 0;
  #sendAt: number | undefined;
  #isSending = false;

  constructor(needs: ReporterNeeds) {
    this.#needs = needs;
  }

  /** `now` is in seconds, on any steady clock. */
  tick(now: number, { service, isListening, people, listeners }: ListeningState): void {
    const elapsed = Math.min(now - (this.#tickedAt ?? now), LONGEST_TICK_SECONDS);
    this.#tickedAt = now;
    this.#people = people;
    if (service !== undefined && service !== this.#progress?.service) this.#turnTo(service);
    const progress = this.#progress;
    if (!progress) return;
    if (isListening && progress.seconds < ATTENDED_SECONDS) {
      progress.seconds += elapsed;
      if (now - this.#keptAt >= KEEP_EVERY_SECONDS) {
        this.#needs.keep(progress);
        this.#keptAt = now;
      }
    }
    if (!this.#isDue(progress)) return;
    this.#sendAt ??= now + (this.#needs.random() * listeners) / REPORTS_PER_SECOND;
    if (now >= this.#sendAt) void this.#send(progress, now);
  }

  /** For when the page is closing: sends what is due without waiting for its turn. */
  flush(): void {
    const progress = this.#progress;
    if (!progress) return;
    this.#needs.keep(progress);
    if (this.#isDue(progress)) void this.#send(progress, this.#tickedAt ?? 0);
  }

  #turnTo(service: string): void {
    this.flush();
    const kept = this.#needs.load();
    const device = randomId();
    this.#progress = kept?.service === service ? kept : { service, device, seconds: 0, reported: 0 };
    this.#sendAt = undefined;
    // Kept at once, so that a second tab takes the same id.
    this.#needs.keep(this.#progress);
  }

  #isDue({ seconds, reported }: Progress): boolean {
    return seconds >= ATTENDED_SECONDS && reported !== this.#people && !this.#isSending;
  }

  async #send(progress: Progress, now: number): Promise<void> {
    const people = this.#people;
    this.#isSending = true;
    const isSettled = await this.#needs.send({ attendanceId: progress.service, device: progress.device, people });
    this.#isSending = false;
    if (progress !== this.#progress) return;
    this.#sendAt = isSettled ? undefined : now + RETRY_SECONDS * (1 + this.#needs.random());
    if (isSettled) progress.reported = people;
    this.#needs.keep(progress);
  }
}
