// What travels over a room's socket, as JSON. Times are seconds on the server's clock; URLs are relative to the room.
import type { CircleView } from './circle.ts';
import type { PrayersView, PrayingCounts } from './prayers.ts';
import type { PlaybackPlan } from './timeline.ts';

export const LONGEST_NAME = 40;

/** One playlist of the sound alone. `bitrate` is in bits a second. */
export interface SoundRendition {
  url: string;
  bitrate: number;
}

export interface BroadcastView {
  kind: 'broadcast';
  id: string;
  /** The sound alone. */
  url: string;
  /** The sound at each quality, best first. The last is for weak links. */
  renditions: SoundRendition[];
  /** The media position from which the host's own sound is music, not speech. */
  musicSince?: number;
  /** The same with its picture, if it has one. */
  pictureUrl?: string;
  plan: PlaybackPlan;
  /** The `PROGRAM-DATE-TIME` of media position 0, for players that know their place only by date. */
  dateOfZero: number;
  /** Absent while it is only waiting music. `since` is a media position. */
  host?: { on: boolean; since: number };
  recording: boolean;
  /** The media position back to which a listener can go, by adding `&back=<seconds>` to its URL. */
  earliest?: number;
  /** What the host has lately played into it, oldest first. Each plan ends with a stop. */
  cued: ProgrammeView[];
  /** What the publisher has lately said that it is playing, oldest first. Each is heard from `at`; '' is nothing. */
  titles: { at: number; text: string }[];
  slides: Slide[];
}

/** From server time `at`, show this one verse; or, with no `words`, go back to those of what is playing. */
export interface Slide {
  at: number;
  words?: ItemWords;
  /** Show no words at all, not even those of what is playing. */
  isClear?: boolean;
  /** The item that was on, if any. The slide is not shown during another. */
  item?: number;
  /** Projectors are dark for as long as any slide in the list has this. */
  isBlank?: boolean;
}

export interface ItemView {
  kind: string;
  title: string;
  start: number;
  seconds: number;
  /** Led by the host: in a broadcast, the service waits at its start. */
  live?: boolean;
}

/** A track or a service, and when it is heard. */
export interface ProgrammeView {
  plan: PlaybackPlan;
  title: string;
  seconds: number;
  items: ItemView[];
  wordsUrl: string;
  /** Whether the stop that ends a cue's plan is its end. If not, it is only paused, or waiting at a live item. */
  isOver?: boolean;
}

export interface SessionView extends ProgrammeView {
  kind: 'session';
  id: string;
  url: string;
  /** The sound at each quality, best first. The last is for weak links. */
  renditions: SoundRendition[];
  /** Silence in the media before position 0, in which a player can get into step. */
  leadIn: number;
  slides: Slide[];
}

export type Playing = BroadcastView | SessionView;

/** What features add to a room's view. Each is absent while its feature is unused. */
export interface FeatureViews {
  prayers?: PrayersView;
  circle?: CircleView;
  /** Whether the room has published any past service. */
  hasPast?: boolean;
  /** Names the latest service, for a page to say that it attended. */
  attendanceId?: string;
}

export interface RoomView extends FeatureViews {
  name: string;
  /** Whether its broadcasts have a picture. */
  video?: boolean;
  playing?: Playing;
  /** What has just ended. Those who were listening hear it out, to the stop that ends its plan. */
  ended?: Playing;
  /** The next scheduled session or announced broadcast. `at` is in the past while a late host is awaited. */
  next?: {
    title: string;
    at: number;
    /** The same instant by the wall clock, to name its day and time: the server's clock drifts from that. */
    date?: number;
  };
}

/** What is shown at one time: a cue, or a verse. */
export interface ShownText {
  text: string;
  translation?: string;
  /** It goes on with a response ("All: …") from the passage before, and so stands out with no label of its own. */
  continuesResponse?: boolean;
  translationContinuesResponse?: boolean;
}

/** The words of one item of a session. Cues are timed in the session's positions. */
export interface ItemWords {
  cues: (ShownText & { start: number; end?: number })[];
  verses: (ShownText & { label?: string })[];
  author?: string;
  copyright?: string;
  language?: string;
  translationLanguage?: string;
}

export interface ListenerStatus {
  listening: boolean;
  name?: string;
  inStep?: boolean;
  /** Seconds by which this listener has chosen to trail the room. */
  trailing?: number;
}

export type ClientMessage = { type: 'ping'; sent: number } | ({ type: 'status' } & ListenerStatus) | { type: 'amen' };

export type ServerMessage =
  /** `boot` changes when the server's clock may have. */
  | { type: 'hello'; boot: string }
  /**
   * `quietAt` is when listeners will next hear a pause, the best moment for a correction. A server with many pages sets
   * `wait`, to ask for that many seconds between probes.
   */
  | { type: 'pong'; sent: number; time: number; quietAt?: number; wait?: number }
  | ({ type: 'room' } & RoomView)
  | { type: 'presence'; listeners: number; names: string[]; praying?: PrayingCounts }
  | { type: 'amen'; count: number; names: string[] };
