/**
 * Runs actions in order, a few in each turn of the event loop. Answering every listener in one turn would hold up the
 * mixer, which shares the loop, and newcomers too, since Node accepts only one connection in each turn.
 */
export class BatchedQueue {
  readonly #atOnce: number;
  #waiting: (() => void)[] = [];
  /** How many at the front of `#waiting` have been run. */
  #done = 0;
  /** How many actions have been run or queued in this turn of the event loop. */
  #taken = 0;

  constructor(atOnce: number) {
    this.#atOnce = atOnce;
  }

  /** How many actions are queued. The queue has no limit of its own, so the caller must watch this. */
  get waiting(): number {
    return this.#waiting.length - this.#done;
  }

  /** Runs `action` at once if this turn's share is not used up and none is waiting, and otherwise queues it. */
  take(action: () => void): void {
    if (this.#taken === 0) setImmediate(() => this.#nextTurn());
    if (this.#taken++ < this.#atOnce && this.waiting === 0) action();
    else this.#waiting.push(action);
  }

  #nextTurn(): void {
    const due = this.#waiting.slice(this.#done, this.#done + this.#atOnce);
    this.#taken = due.length;
    this.#done += due.length;
    if (this.#done >= this.waiting) [this.#waiting, this.#done] = [this.#waiting.slice(this.#done), 0];
    if (due.length > 0) setImmediate(() => this.#nextTurn());
    for (const action of due) action();
  }
}
