/** Two AAC frames, so that a part holds a whole number of moments. */
export const MOMENT_SAMPLES = 2048;
export const MOMENT_SECONDS = MOMENT_SAMPLES / 48_000;

/** A short stretch of decoded sound. */
export interface Moment {
  stream: string;
  /** When the room's plan has it sound, on this process's clock. */
  at: number;
  /** Its part arrived too late to be played. */
  late: boolean;
  sounding: boolean;
  voice: boolean;
  song: boolean;
  /** Which of the publisher's words is sounding. */
  word: number | undefined;
}

/**
 * The seconds of silence after the first of these moments. With `backAt`, when the server was last ready, it is judged
 * in real time: what came late was not heard, and the wait for a new stream counts from then. Without, only the media is.
 */
export function silenceIn([first, ...rest]: readonly Moment[], backAt?: number): number {
  if (!first) return 0;
  let { stream } = first;
  let countedTo = first.at + MOMENT_SECONDS;
  let silence = 0;
  for (const moment of rest) {
    if (moment.stream !== stream) countedTo = backAt === undefined ? moment.at : Math.max(countedTo, backAt);
    stream = moment.stream;
    const end = moment.at + MOMENT_SECONDS;
    const isHeard = moment.sounding && !(moment.late && backAt !== undefined);
    silence += Math.max(0, (isHeard ? moment.at : end) - countedTo);
    countedTo = Math.max(countedTo, end);
  }
  return Math.round(silence * 1000) / 1000;
}
