import type { Pcm } from '../audio/pcm.ts';

/** A connected publisher, whichever way it came in. */
export interface Source {
  /** The way in and the peer's address, for logs. */
  readonly description: string;
  /** The server time at which it last sent anything. */
  readonly lastHeardAt: number;
  /** How much it has sent so far. */
  readonly bytes: number;
  /**
   * A browser's microphone. Anything else is an encoder, for which more is kept in hand in a room with a long delay.
   */
  readonly isBrowser?: boolean;
  /** It says itself that it sends music, whatever the room's setting. */
  readonly isMusic?: boolean;
  /** The same on each connection that a browser makes by itself, and new when its user starts again. */
  readonly senderId?: string;
  /** Disconnects it, and resolves once its decoder is gone. A browser is told the `reason`, if there is one. */
  close(reason?: string): Promise<void>;
}

/** Where an admitted source's sound goes. */
export interface SourceSink {
  /**
   * Sound that comes late is played late, so after a stall pass on all of it at once; `MAX_BACKLOG_SECONDS` of it can
   * wait. `endsAt` is on the clock of the publisher's timestamps, as a picture's `time` is.
   */
  sound(pcm: Pcm, endsAt?: number): void;
  /** The sound so far was sung up to this moment of the mix, by someone who hears the song ahead of it. */
  sung?(at: number): void;
  /** Takes the body of an FLV video tag. Absent where a picture is not wanted. */
  picture?(packet: { time: number; body: Buffer }): void;
  /** What the publisher says that it is playing from now on; empty for nothing. */
  title?(text: string): void;
  /** Something that the host should know of this source, shown on the desk while it is connected. Empty for nothing. */
  notice?(text: string): void;
  /** Called once, after its last sound, however the source ends. If we dropped it, `fault` tells the host why. */
  gone(fault?: string): void;
}

/** Decides on a publisher. It refuses one by throwing an `EvensongError`, whose message the publisher is sent. */
export type Admit = (streamKey: string, source: Source) => SourceSink;
