// A room with less than the usual delay leaves a player only a fraction of a second in hand. Times are seconds.

export const USUAL_DELAY_SECONDS = 2;

/**
 * How far a listener who cannot keep up with a short delay goes back, in one step. It is enough to fetch whole
 * segments: a short part takes a round trip of its own, and on many links that is longer than the part lasts.
 */
export const FALLBACK_SECONDS = 4;

/** A session has no delay, as all its sound is there already. */
export const isShortDelay = (delay: number | undefined): boolean => delay !== undefined && delay < USUAL_DELAY_SECONDS;

/** Seconds to have in hand, given those that suit the usual delay. A shorter delay could never supply them. */
export const inHandAt = (delay: number | undefined, usually: number): number =>
  usually * Math.min(1, (delay ?? USUAL_DELAY_SECONDS) / USUAL_DELAY_SECONDS);
