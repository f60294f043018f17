import { randomBytes } from 'node:crypto';
import { EvensongError } from '../base/errors.ts';
import type { RoomSettings } from '../contract/room-settings.ts';

/** A string that changes when any of the settings that are fixed for the length of a broadcast does. */
export function streamFormatOf({ video, videoHeights, lowBitrateAudio }: RoomSettings): string {
  return JSON.stringify([video && videoHeights, lowBitrateAudio]);
}

/** A picture takes longer to encode than sound, so with less than this its watchers could not keep up. */
const MIN_VIDEO_DELAY_SECONDS = 1;

/** Refuses settings that are each valid, but cannot work together. */
export function checkCombination({ video, delaySeconds }: RoomSettings): void {
  if (!video || delaySeconds >= MIN_VIDEO_DELAY_SECONDS) return;
  throw new EvensongError(
    'invalid',
    `Video needs a delay of at least ${MIN_VIDEO_DELAY_SECONDS} second, not ${delaySeconds}. Choose a longer delay, or turn video off.`,
  );
}

export interface RoomRecord extends RoomSettings {
  id: string;
  streamKey: string;
}

/** 128 bits, in characters that survive any encoder's URL handling and are not mistaken for a flag. */
export function newStreamKey(): string {
  return randomBytes(16).toString('hex');
}
