const PRESENT_FOR_SECONDS = 8;
const MAX_COUNTED = 20_000;

/** Counts players that have no socket, by the playlists they keep asking for. */
export class SocketlessListeners {
  /** In order of the last request. */
  readonly #seenAt = new Map<string, number>();

  seen(player: string, now: number): void {
    this.#seenAt.delete(player);
    if (this.count(now) < MAX_COUNTED) this.#seenAt.set(player, now);
  }

  count(now: number): number {
    for (const [player, at] of this.#seenAt) {
      if (at > now - PRESENT_FOR_SECONDS) break;
      this.#seenAt.delete(player);
    }
    return this.#seenAt.size;
  }
}
