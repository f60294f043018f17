/** A few milliseconds of writing to sockets. */
const AT_ONCE = 100;

/**
 * Runs actions in order, a few in each turn of the event loop. Answering a whole crowd in one turn would hold up the
 * mixer, which shares the loop. The caller bounds how many it adds.
 */
export class Turns {
  #waiting: (() => void)[] = [];
  /** In this turn. */
  #taken = 0;

  /** The first few are run at once. */
  take(action: () => void): void {
    if (this.#taken === 0) setImmediate(() => this.#nextTurn());
    if (this.#taken++ < AT_ONCE && this.#waiting.length === 0) action();
    else this.#waiting.push(action);
  }

  #nextTurn(): void {
    this.#taken = Math.min(AT_ONCE, this.#waiting.length);
    if (this.#taken > 0) setImmediate(() => this.#nextTurn());
    for (const action of this.#waiting.splice(0, AT_ONCE)) action();
  }
}
