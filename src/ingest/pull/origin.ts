import type { Readable } from 'node:stream';
import type { Clock } from '../../base/clock.ts';
import type { Ffmpeg } from '../../ffmpeg/process.ts';
import type { RequestRules } from '../../net/download.ts';

/** What each protocol needs in order to fetch a stream. */
export interface PullContext {
  ffmpeg: Ffmpeg;
  clock: Clock;
  rules: RequestRules;
  wantsPicture: boolean;
  /** Ends the connections and the processes. The caller aborts it however the pull ends. */
  signal: AbortSignal;
  onTitle(text: string): void;
}

export interface Origin {
  /** The media, as the bytes of one container. */
  stream: Readable;
  /** It is a recording, which would be the same if fetched again. */
  finite?: boolean;
  /** Resolves once its process is gone. */
  closed?: Promise<unknown>;
}
