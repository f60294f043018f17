import { EvensongError } from '../../base/errors.ts';

const STAY_AWAY_SECONDS = 30;

/** OBS reconnects by itself, and would undo the end of a broadcast at once. This keeps it out until it gives up. */
export class PublisherGate {
  /** Whether it has turned a publisher away since it was shut. */
  hasRefused = false;
  #knockedAt = Number.NEGATIVE_INFINITY;

  isShut(now: number): boolean {
    return now - this.#knockedAt < STAY_AWAY_SECONDS;
  }

  shut(now: number): void {
    this.hasRefused = false;
    this.#knockedAt = now;
  }

  open(): void {
    this.#knockedAt = Number.NEGATIVE_INFINITY;
  }

  /** Throws while the gate is shut. Each refusal starts the wait again. */
  pass(now: number): void {
    if (!this.isShut(now)) return;
    this.shut(now);
    this.hasRefused = true;
    const advice = `Stop streaming for ${STAY_AWAY_SECONDS} seconds, or reopen the room.`;
    throw new EvensongError('conflict', `The host has ended this broadcast. ${advice}`);
  }
}
