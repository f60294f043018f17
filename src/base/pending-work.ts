/** Work that was set going and not waited for, such as the closing of a process, for its owner to wait for at the end. */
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
