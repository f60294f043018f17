// What the desk says of a source: how it is doing, and how late its sound is.

import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { MAX_BACKLOG_SECONDS } from '../../../src/contract/backlog.ts';

export type DeskSpeaker = keyof DeskJson['sources'];
export type DeskSource = NonNullable<DeskJson['sources'][DeskSpeaker]>;

/** The server begins each warning about the guest with this. */
const GUEST_PREFIX = 'Your guest';
/** Two thresholds, so that a backlog which hovers about one of them does not make the desk flicker. */
const LATE_SECONDS = { from: 1.5, until: 0.5 };

/** The backlog in whole seconds, or 0 if it is too small to speak of. `shown` is the previous result. */
export function shownBacklog(source: DeskSource | null, shown: number): number {
  const seconds = source?.backlogSeconds ?? 0;
  return seconds >= (shown > 0 ? LATE_SECONDS.until : LATE_SECONDS.from) ? Math.round(seconds) : 0;
}

/** A few words for a speaker's fader. `warnings` is all that the desk is warning of. */
export function sourceStatus(
  speaker: DeskSpeaker,
  source: DeskSource | null,
  backlog: number,
  warnings: readonly (string | false)[],
): string {
  if (!source) return 'Not connected';
  if (source.health === 'stalled') return 'Nothing arriving';
  if (backlog > 0) return `${backlog} s late`;
  if (source.health === 'uneven') return 'Connection uneven';
  const isWarnedOf = warnings.some((text) => text && text.startsWith(GUEST_PREFIX) === (speaker === 'guest'));
  return isWarnedOf ? 'See the warning' : 'Connection good';
}

export function backlogInWords(speaker: DeskSpeaker, { sound }: DeskSource, backlog: number): string {
  const whose = speaker === 'guest' ? 'your guest' : 'the sound';
  return (
    `Listeners hear ${whose} ${backlog} ${backlog === 1 ? 'second' : 'seconds'} later than usual. ` +
    `It is catching up${sound === 'music' ? ' in the silences' : ''}, so just carry on. ` +
    `Nothing is lost unless it falls ${MAX_BACKLOG_SECONDS} seconds behind.`
  );
}
