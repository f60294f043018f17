/**
 * Tracks work that was started without being awaited, such as closing a process, so that its owner can wait for all of
 * it when it closes.
 */
export class PendingWork {
  readonly #work = new Set<Promise<unknown>>();

  add(work: Promise<unknown> | undefined): void {
    if (!work) return;
    const kept: Promise<unknown> = work.finally(() => this.#work.delete(kept));
    this.#work.add(kept);
  }

  async settled(): Promise<void> {
    await Promise.all(this.#work);
  }
}
