import type { Clock } from '../base/clock.ts';
import { EvensongError } from '../base/errors.ts';
import { digest } from './hashes.ts';

const WINDOW_SECONDS = 60;
export const MAX_WRONG_GUESSES = 20;
const MAX_GUESSERS = 5000;

/**
 * Limits guessing. A whole congregation may share one address, so only different wrong answers count: neither a right
 * one nor fifty people making the same mistake brings anyone nearer to being refused.
 */
export class GuessLimiter {
  readonly #clock: Pick<Clock, 'now'>;
  /** By guesser, the most recent last: when each wrong answer was first given. */
  readonly #wrong = new Map<string, Map<string, number>>();

  constructor(clock: Pick<Clock, 'now'>) {
    this.#clock = clock;
  }

  /**
   * Throws if `guesser` has to wait. Call it before comparing the guess: if only wrong guesses were refused, the
   * refusal would tell a guesser which ones are wrong.
   */
  check(guesser: string): void {
    if (this.#recent(guesser).size < MAX_WRONG_GUESSES) return;
    throw new EvensongError('too-many', 'There have been too many wrong tries. Wait a minute, then try again.');
  }

  noteWrong(guesser: string, guess: string): void {
    const recent = this.#recent(guesser);
    if (!recent.has(digest(guess))) recent.set(digest(guess), this.#clock.now());
    this.#wrong.delete(guesser);
    this.#wrong.set(guesser, recent);
    const [oldest = guesser] = this.#wrong.keys();
    if (this.#wrong.size > MAX_GUESSERS) this.#wrong.delete(oldest);
  }

  forgive(guesser: string): void {
    this.#wrong.delete(guesser);
  }

  #recent(guesser: string): Map<string, number> {
    const since = this.#clock.now() - WINDOW_SECONDS;
    return new Map([...(this.#wrong.get(guesser) ?? [])].filter(([, at]) => at > since));
  }
}
