// The sound in a speaker's headphones. docs/singing.md describes it.

export const MONITOR_SAMPLE_RATE = 24_000;
/** A timed block begins with a little-endian 64-bit float: the time in the mix of the song that it holds. */
export const MONITOR_TIME_BYTES = 8;
/**
 * A singer hears the song this long before it is mixed. That is the time for it to reach their ear, Bluetooth included,
 * and for their voice to come back.
 */
export const SONG_LEAD_SECONDS = 1.28;
