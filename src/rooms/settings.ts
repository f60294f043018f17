import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { HEIGHTS } from '../video/rendition.ts';

/** What a host can choose about a room. */
export const settingsSchema = z.strictObject({
  name: z.string().trim().min(1).max(100),
  /** A track's id, `"default"` for the built-in pad, or null for none. */
  background: z.string().min(1).max(100).nullable(),
  /** Whether listeners hear the background while no host is on. */
  waitingMusic: z.boolean(),
  delaySeconds: z.number().min(1).max(30),
  /** How long the music runs on for a publisher that has left. */
  graceSeconds: z.number().min(1).max(3600),
  /** Whether a broadcast is recorded while a host is on. */
  recording: z.boolean(),
  video: z.boolean(),
  videoHeights: z
    .array(z.literal(HEIGHTS))
    .min(1)
    .max(3)
    .overwrite((heights) => [...new Set(heights)].sort((a, b) => b - a)),
  /** Whether there is a second, lighter rendition of the sound, for weak links. */
  lowBitrateAudio: z.boolean(),
});

export type RoomSettings = z.infer<typeof settingsSchema>;

export const DEFAULT_SETTINGS: Omit<RoomSettings, 'name'> = {
  background: 'default',
  waitingMusic: true,
  delaySeconds: 2,
  graceSeconds: 120,
  recording: true,
  video: false,
  videoHeights: [720, 360],
  lowBitrateAudio: false,
};

/** Stands for the settings that are fixed for the length of a broadcast. */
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
