// What the API answers. The handlers are typed by these, the OpenAPI document is made from them, and the studio takes
// its types from them, so this file imports nothing of Node's.
import { z } from 'zod';

const instant = z.iso.datetime();
const choice = { service: z.string().optional(), track: z.string().optional() };
const share = z.number().min(0).max(1);

export const appointmentAnswer = z.object({
  id: z.string(),
  ...choice,
  at: instant,
  weekly: z.object({ day: z.string(), time: z.string(), timeZone: z.string() }).nullable(),
});

const playingFields = {
  ...choice,
  title: z.string(),
  seconds: z.number(),
  position: z.number(),
  items: z.array(z.object({ title: z.string(), track: z.string().optional(), start: z.number(), seconds: z.number() })),
};

export const roomAnswer = z.object({
  id: z.string(),
  name: z.string(),
  state: z.enum(['idle', 'broadcast', 'session']),
  hostOn: z.boolean(),
  listeners: z.int(),
  listenUrl: z.url(),
  hlsUrl: z.url().describe('Plays as it is in any player. In a room with a passphrase it is a signed link.'),
  rtmpUrl: z.url(),
  streamKey: z.string(),
  background: z.string().nullable(),
  waitingMusic: z.boolean(),
  delaySeconds: z.number(),
  graceSeconds: z.number(),
  recording: z.boolean().describe('Whether broadcasts are recorded.'),
  video: z.boolean(),
  videoHeights: z.array(z.int()),
  lowBitrateAudio: z.boolean(),
  videoWarning: z.string().nullable().describe('Why the picture is missing or reduced, in words for the host.'),
  stillUrl: z.url(),
  hasPassphrase: z.boolean(),
  hasHostLink: z.boolean(),
  hasGuestLink: z.boolean(),
  session: z
    .object({
      ...playingFields,
      playing: z.boolean(),
      effectiveAt: instant,
      publisherRefused: z.boolean().describe('Whether an encoder has tried to go live during it.'),
    })
    .nullable(),
  verse: z.object({ track: z.string(), verse: z.int() }).nullable().describe('The verse that the host is showing.'),
  due: appointmentAnswer.nullable().describe('A scheduled session that is waiting for the host’s word.'),
});

export const listenerAnswer = z.object({ name: z.string().nullable(), inStep: z.boolean(), trailing: z.number() });

const channel = z.object({
  level: share,
  muted: z.boolean(),
  peak: z.number().describe('After the fader; 1 is full.'),
});
const source = z.object({
  description: z.string(),
  health: z.enum(['good', 'uneven', 'stalled']),
  clipping: z.boolean(),
  bytes: z.int().describe('Received from it so far.'),
  quietSeconds: z.number().describe('Since it was last heard to speak.'),
});

export const deskAnswer = z.object({
  hosted: z.boolean().describe('False while the broadcast is only waiting music.'),
  channels: z.object({ voice: channel, guest: channel, programme: channel, background: channel }),
  sources: z.object({ voice: source.nullable(), guest: source.nullable() }),
  cue: z.object(playingFields).nullable(),
  recording: z.boolean(),
  warnings: z.array(z.string()),
});

export const trackAnswer = z.object({
  id: z.string(),
  title: z.string(),
  artist: z.string().nullable(),
  album: z.string().nullable(),
  fileName: z.string(),
  seconds: z.number(),
  loudness: z.number().nullable().describe('LUFS; null for silence.'),
  hasCover: z.boolean(),
  addedAt: instant,
  editable: z.boolean().describe('Whether the caller may change it.'),
});

export const waveformAnswer = z.object({ peaks: z.array(share).describe('Evenly spaced; the loudest is 1.') });

const text = { text: z.string(), translation: z.string().optional() };

export const wordsAnswer = z.object({
  cues: z.array(z.object({ start: z.number(), end: z.number().optional(), ...text })),
  verses: z.array(z.object({ label: z.string().optional(), ...text })),
  title: z.string().optional(),
  author: z.string().optional(),
  copyright: z.string().optional(),
  ccli: z.string().optional(),
  language: z.string().optional(),
  translationLanguage: z.string().optional(),
});

export const serviceAnswer = z
  .looseObject({
    id: z.string(),
    title: z.string(),
    background: z.string().nullable(),
    items: z.array(
      z.looseObject({
        kind: z.enum(['song', 'scripture', 'prayer', 'silence']),
        track: z.string().optional(),
        title: z.string(),
        trim: z.object({ start: z.number(), end: z.number().optional() }).optional(),
        start: z.number(),
        seconds: z.number(),
      }),
    ),
    state: z.enum(['compiling', 'ready', 'failed']),
    progress: share,
    error: z.string().nullable(),
    seconds: z.number(),
    hlsUrl: z.url(),
    downloadUrl: z.url(),
    mp3Url: z.url(),
    editable: z.boolean().describe('Whether the caller may change it.'),
  })
  .describe('Also has every field that was saved, so it can be changed and sent back.');

export const episodeAnswer = z.object({
  id: z.string(),
  ...choice,
  title: z.string(),
  publishedAt: instant,
  state: z.enum(['preparing', 'ready', 'failed']),
  error: z.string().nullable(),
  inFeed: z.boolean().describe('While an update is being prepared, the sound before it stays in the feed.'),
  outdated: z.boolean().describe('Whether its service has been edited since.'),
});

export const podcastAnswer = z.object({
  feedUrl: z.url().describe('In a room with a passphrase it is a signed link.'),
  artworkUrl: z.url(),
  hasArtwork: z.boolean().describe('False while it is the built-in picture.'),
  description: z.string(),
  author: z.string(),
  email: z.string(),
  language: z.string(),
  episodes: z.array(episodeAnswer).describe('Newest first.'),
});

export const copyAnswer = z.object({
  ...choice,
  url: z.url().describe('HLS, straight from the bucket, once the copy has first been ready.'),
  state: z.enum(['uploading', 'ready', 'retrying']),
  progress: share,
  error: z.string().nullable(),
});

export const storageAnswer = z.object({
  enabled: z.boolean(),
  copies: z.array(copyAnswer).describe('Newest first.'),
  removing: z.int().describe('How many copies, of any room, are withdrawn but still in the bucket.'),
});

const namedRoom = z.object({ id: z.string(), name: z.string() });

export const callerAnswer = z.object({ admin: z.boolean(), hostOf: z.array(namedRoom), guestOf: z.array(namedRoom) });

export const linkAnswer = z.object({ url: z.url(), key: z.string().describe('Also works as a bearer token.') });

export const problemAnswer = z.object({ type: z.string(), title: z.string(), status: z.int(), detail: z.string() });

export type Problem = z.infer<typeof problemAnswer>;
export type AppointmentJson = z.infer<typeof appointmentAnswer>;
export type RoomJson = z.infer<typeof roomAnswer>;
export type ListenerJson = z.infer<typeof listenerAnswer>;
export type DeskJson = z.infer<typeof deskAnswer>;
export type TrackJson = z.infer<typeof trackAnswer>;
export type WaveformJson = z.infer<typeof waveformAnswer>;
export type WordsJson = z.infer<typeof wordsAnswer>;
export type ServiceJson = z.infer<typeof serviceAnswer>;
export type EpisodeJson = z.infer<typeof episodeAnswer>;
export type PodcastJson = z.infer<typeof podcastAnswer>;
export type CopyJson = z.infer<typeof copyAnswer>;
export type StorageJson = z.infer<typeof storageAnswer>;
export type CallerJson = z.infer<typeof callerAnswer>;
export type LinkJson = z.infer<typeof linkAnswer>;
