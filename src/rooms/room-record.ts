import { randomBytes } from 'node:crypto';
import type { RoomSettings } from '../contract/room-settings.ts';

/** A string that changes when any of the settings that are fixed for the length of a broadcast does. */
export function streamFormatOf({ video, videoHeights, lowBitrateAudio }: RoomSettings): string {
  return JSON.stringify([video && videoHeights, lowBitrateAudio]);
}

export const wantsShortParts = ({ delaySeconds }: RoomSettings): boolean => delaySeconds < 2;

export interface RoomRecord extends RoomSettings {
  id: string;
  streamKey: string;
}

/** 128 bits, in characters that survive any encoder's URL handling and are not mistaken for a flag. */
export function newStreamKey(): string {
  return randomBytes(16).toString('hex');
}
