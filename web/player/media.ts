import type { SoundRendition } from '../../src/sync/protocol/messages.ts';
import type { LinkMeter } from './link-meter.ts';

/** One playlist, loaded into a media element. */
export interface Media {
  /** The plan's position when the element's `currentTime` is 0. Undefined until that is known. */
  readonly origin: number | undefined;
  /** Whether a live stream can be played right up to its newest sound. A native player stays well behind that. */
  readonly reachesEdge: boolean;
  readonly failed: boolean;
  /** Whether it is fetching the light rendition. */
  readonly isLight: boolean;
  /**
   * Fetches in the way that suits the link, if it can. `hasFallenBack` is whether the listener has given up on a short
   * delay, and so has time to wait for whole segments.
   */
  adapt(hasFallenBack: boolean): void;
  close(): void;
}

export interface MediaRequest {
  element: HTMLMediaElement;
  url: string;
  /** The sound at each quality, best first, if it has no picture. The last is the light one. */
  renditions: readonly SoundRendition[];
  link: LinkMeter;
  /** What the media's own timestamps must be shifted by to give the plan's positions. */
  shift: number;
  /** For a broadcast, the date of position 0. */
  dateOfZero?: number;
  /** Where to begin fetching: a position, or in a broadcast, seconds behind its newest sound. */
  start: number;
}
