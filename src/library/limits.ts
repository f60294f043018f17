export interface TrackLimits {
  /** The largest file. */
  bytes: number;
  /** The longest track. */
  seconds: number;
}

/** A three-hour WAV at 96 kHz and 24 bits is 6.2 GB. */
export const TRACK_LIMITS: TrackLimits = { bytes: 8e9, seconds: 12 * 3600 };
