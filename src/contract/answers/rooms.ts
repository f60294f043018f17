// What the API answers about rooms, their sessions and their desks.

import { z } from 'zod';
import { SOUND_KINDS, settingsAnswerFields } from '../room-settings.ts';
import { choiceAnswerFields, instantField, shareField } from './fields.ts';

export const appointmentAnswer = z.object({
  id: z.string(),
  ...choiceAnswerFields,
  live: z.literal(true).optional().describe('Marks an announced broadcast, which has no service or track.'),
  minutes: z.int().optional().describe('How long an announced broadcast is expected to last.'),
  title: z.string(),
  position: z.number(),
  at: instantField,
  weekly: z.object({ day: z.string(), time: z.string(), timeZone: z.string(), from: z.string().optional() }).nullable(),
});

const playingFields = {
  ...choiceAnswerFields,
  title: z.string(),
  seconds: z.number(),
  position: z.number(),
  items: z.array(
    z.object({
      title: z.string(),
      track: z.string().optional(),
      start: z.number(),
      seconds: z.number(),
      live: z.boolean().optional(),
    }),
  ),
};

const { name, ...otherSettings } = settingsAnswerFields;

export const roomAnswer = z.object({
  id: z.string(),
  name,
  state: z.enum(['idle', 'broadcast', 'session']),
  hostOn: z.boolean(),
  listeners: z.int(),
  listenUrl: z.url(),
  hlsUrl: z.url().describe('Plays as it is in any player. In a room with a passphrase it is a signed link.'),
  rtmpUrl: z.url(),
  streamKey: z.string(),
  ...otherSettings,
  videoWarning: z.string().nullable().describe('Why the picture is missing or reduced, in words for the host.'),
  stillUrl: z.url(),
  hasPassphrase: z.boolean(),
  hasHostLink: z.boolean(),
  hasGuestLink: z.boolean(),
  session: z
    .object({
      ...playingFields,
      playing: z.boolean(),
      effectiveAt: instantField,
      publisherRefused: z.boolean().describe('Whether an encoder has tried to go live during it.'),
    })
    .nullable(),
  verse: z.object({ track: z.string(), verse: z.int() }).nullable().describe('The verse that the host is showing.'),
  endsAt: instantField
    .nullable()
    .describe('When the broadcast will end by itself, as no host is on and no studio is open.'),
  isEnding: z.boolean().describe('Whether the broadcast is waiting for held-back words, and will then end.'),
  publisherRefused: z.boolean().describe('Whether a publisher is being kept out because a broadcast was just ended.'),
  playOutSeconds: z.int().describe('Until listeners have heard the last of a broadcast that has been ended; else 0.'),
  next: appointmentAnswer.nullable().describe('The soonest scheduled session.'),
  announced: appointmentAnswer.nullable().describe('The soonest announced broadcast. It may be overdue.'),
  due: appointmentAnswer.nullable().describe('A scheduled session that is waiting for the host’s word.'),
});

export const listenerAnswer = z.object({ name: z.string().nullable(), inStep: z.boolean(), trailing: z.number() });

const channel = z.object({
  level: shareField,
  muted: z.boolean(),
  peak: z.number().describe('After the fader; 1 is full.'),
});
const source = z.object({
  description: z.string(),
  health: z.enum(['good', 'uneven', 'stalled']),
  clipping: z.boolean(),
  bytes: z.int().describe('Received from it so far.'),
  quietSeconds: z.number().describe('Since it was last heard to speak.'),
  isBrowser: z.boolean(),
  sound: z.enum(SOUND_KINDS).describe('How its sound is being treated.'),
  backlogSeconds: z.number().describe('Sound that came late, and is still being caught up on.'),
});

export const deskAnswer = z.object({
  hosted: z.boolean().describe('False while the broadcast is only waiting music.'),
  channels: z.object({ voice: channel, guest: channel, programme: channel, background: channel }),
  sources: z.object({
    voice: source.nullable(),
    guest: source.nullable().describe('The first of `guests` that is connected.'),
  }),
  guests: z
    .array(
      channel.extend({ id: z.int(), name: z.string().describe('Empty if they gave none.'), source: source.nullable() }),
    )
    .describe('Each has a fader of their own, before the `guest` channel. One who has left is listed for two minutes.'),
  cue: z
    .object({
      ...playingFields,
      playing: z.boolean(),
      item: z.int().describe('The place in `items` of the one at `position`, counted from 0.'),
      waiting: z.boolean().describe('Whether it rests at a live item, until it is told to go on.'),
    })
    .nullable(),
  recording: z.boolean(),
  warnings: z.array(z.string()),
});

export type AppointmentJson = z.infer<typeof appointmentAnswer>;
export type RoomJson = z.infer<typeof roomAnswer>;
export type ListenerJson = z.infer<typeof listenerAnswer>;
export type DeskJson = z.infer<typeof deskAnswer>;
