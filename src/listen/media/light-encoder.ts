import pLimit from 'p-limit';
import { type AacFrame, frameReader, LIGHT_AAC_BITRATE, RUN_UP_FRAMES, SILENT_FRAME } from '../../audio/aac.ts';
import { EvensongError } from '../../base/errors.ts';
import { PendingWork } from '../../base/pending-work.ts';
import { aacOutput, NO_PROBING } from '../../ffmpeg/formats.ts';
import { type Ffmpeg, runFfmpeg } from '../../ffmpeg/process.ts';

/** The last frame's window reaches into the next frame, and the encoder looks further still to choose it. */
export const LOOK_AHEAD_FRAMES = 4;
const ENCODERS_AT_ONCE = 2;
const MAX_WAITING = 64;
/**
 * The same sound on both sides costs no more than mono. It stays two channels so that a player can move between
 * renditions with no new decoder.
 */
const BOTH_SIDES_ALIKE = ['-af', 'pan=stereo|c0=.5*c0+.5*c1|c1=.5*c0+.5*c1'];

/** The highest frequency kept, in Hz. At this bitrate the encoder's own choice would be duller than a telephone. */
const CUTOFF = ['-cutoff', '8000'];

/** One segment of the full sound, with what lies on either side of it. Where a side is short, silence stands in. */
export interface FullSegment {
  before: readonly AacFrame[];
  frames: readonly AacFrame[];
  after: readonly AacFrame[];
}

const silence = (frames: number): AacFrame[] => Array.from({ length: frames }, () => SILENT_FRAME);

/**
 * Makes the light rendition for weak links, one segment at a time, from the full sound. A process lasts only as long as
 * its segment takes, so none runs while no one asks, and a broadcast, its past and a session are all served alike.
 */
export class LightEncoder {
  readonly #ffmpeg: Ffmpeg;
  readonly #limit = pLimit(ENCODERS_AT_ONCE);
  readonly #closing = new AbortController();
  readonly #running = new PendingWork();

  constructor(ffmpeg: Ffmpeg) {
    this.#ffmpeg = ffmpeg;
  }

  /** As many frames as the segment has, each holding the same moment as its original. */
  async encode({ before, frames, after }: FullSegment): Promise<AacFrame[]> {
    if (this.#limit.pendingCount >= MAX_WAITING) {
      throw new EvensongError('unavailable', 'Too many requests are waiting for the light sound. Try again shortly.');
    }
    const input = Buffer.concat([
      ...[...silence(RUN_UP_FRAMES), ...before].slice(-RUN_UP_FRAMES),
      ...frames,
      ...[...after, ...silence(LOOK_AHEAD_FRAMES)].slice(0, LOOK_AHEAD_FRAMES),
    ]);
    const args = [
      ...NO_PROBING,
      '-f',
      'aac',
      '-i',
      'pipe:0',
      ...BOTH_SIDES_ALIKE,
      ...CUTOFF,
      ...aacOutput(LIGHT_AAC_BITRATE),
    ];
    const encoding = this.#limit(() => runFfmpeg(this.#ffmpeg, args, input, { signal: this.#closing.signal }));
    this.#running.add(encoding.catch(() => {}));
    const output = await encoding;
    // The encoder adds a run-up frame of its own.
    return frameReader()(output).slice(RUN_UP_FRAMES + 1, RUN_UP_FRAMES + 1 + frames.length);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#running.settled();
  }
}
