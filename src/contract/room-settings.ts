// What a host can choose about a room. Requests, defaults, the stored row and the API's answer all follow from one
// table.

import { z } from 'zod';
import { LANGUAGES } from './languages.ts';
import type { RoomSetting, SettingsRow } from './setting-kinds.ts';
import { choiceSetting, jsonSetting, numberSetting, switchSetting, textSetting } from './setting-kinds.ts';

export const SOUND_KINDS = ['speech', 'music'] as const;
export type SoundKind = (typeof SOUND_KINDS)[number];

export const VIDEO_HEIGHTS = [1080, 720, 480, 360, 240] as const;
export type VideoHeight = (typeof VIDEO_HEIGHTS)[number];

/** A track's id, `"default"` for the built-in pad, or null for none. A track has its own column, as a foreign key. */
const background: RoomSetting<string | null> = {
  schema: z.string().min(1).max(100).nullable(),
  answer: z.string().nullable(),
  default: 'default',
  toRow: (value) => ({
    background_track: value === 'default' ? null : value,
    background_pad: Number(value === 'default'),
  }),
  fromRow: (row) => row.background_track?.toString() ?? (row.background_pad ? 'default' : null),
};

const SETTINGS = {
  name: textSetting({ default: 'Evensong', maxLength: 100 }),
  background,
  /** Whether listeners hear the background while no host is on. */
  waitingMusic: switchSetting({ default: true }),
  /** How long after it is mixed a sound is heard. */
  delaySeconds: numberSetting({ default: 2, min: 0.5, max: 30 }),
  /** How long the music runs on for a publisher that has left. */
  graceSeconds: numberSetting({ default: 120, min: 1, max: 3600 }),
  recording: switchSetting({ default: true, about: 'Whether broadcasts are recorded.' }),
  sound: choiceSetting({
    of: SOUND_KINDS,
    default: 'speech',
    about: 'How a publisher’s sound is treated. A browser that is set for music says so itself.',
  }),
  soundChosen: switchSetting({
    default: false,
    about: 'Whether the studio has stopped asking which `sound` an encoder sends.',
  }),
  timeShift: switchSetting({ default: true, about: 'Whether listeners can go back through a running broadcast.' }),
  keepRecordingsDays: jsonSetting({
    default: null,
    schema: z.int().min(1).max(3650).nullable(),
    answer: z.int().nullable(),
    about: 'After this, a recording that is not published, shared or in use is deleted. Null keeps them for good.',
  }),
  video: switchSetting({ default: false }),
  /** The height of each rendition, largest first. */
  videoHeights: jsonSetting({
    default: [720, 360],
    schema: z
      .array(z.literal(VIDEO_HEIGHTS))
      .min(1)
      .max(3)
      .overwrite((heights) => [...new Set(heights)].sort((a, b) => b - a)),
    answer: z.array(z.int()),
  }),
  /** Whether there is a second, lighter rendition of the sound, for weak links. */
  lowBitrateAudio: switchSetting({ default: false }),
  language: choiceSetting({
    of: LANGUAGES,
    default: 'en',
    about: 'The language of the room’s pages, for a browser that asks for none that Evensong has.',
  }),
  prayers: choiceSetting({ of: ['off', 'on'], default: 'off', about: 'Whether listeners may send prayer requests.' }),
  listed: switchSetting({ default: false, about: 'Whether the home page shows the room’s name to anyone.' }),
};

export type RoomSettings = { [Name in keyof typeof SETTINGS]: (typeof SETTINGS)[Name]['default'] };
type Schemas = { [Name in keyof RoomSettings]: z.ZodType<RoomSettings[Name]> };

const ALL = Object.entries(SETTINGS) as [keyof RoomSettings, RoomSetting<unknown>][];
const columnOf = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** An object with one field for each setting. */
function mapSettings<Result>(pick: (setting: RoomSetting<unknown>, name: string) => unknown): Result {
  return Object.fromEntries(ALL.map(([name, setting]) => [name, pick(setting, name)])) as Result;
}

export const settingsSchema = z.strictObject(mapSettings<Schemas>(({ schema }) => schema));
export const settingsAnswerFields = mapSettings<Schemas>(({ answer }) => answer);
export const DEFAULT_SETTINGS = mapSettings<RoomSettings>((setting) => setting.default);

export function settingsToRow(settings: RoomSettings): SettingsRow {
  return Object.assign({}, ...ALL.map(([name, setting]) => setting.toRow(settings[name], columnOf(name))));
}

export function settingsFromRow(row: SettingsRow): RoomSettings {
  return mapSettings((setting, name) => setting.fromRow(row, columnOf(name)));
}
