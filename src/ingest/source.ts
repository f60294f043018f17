import type { Pcm } from '../audio/pcm.ts';

/** A connected publisher, whichever way it came in. */
export interface Source {
  /** The way in and the peer's address, for logs. */
  readonly description: string;
  /** The server time at which it last sent anything. */
  readonly lastHeardAt: number;
  /** How much it has sent so far. */
  readonly bytes: number;
  /** Disconnects it, and resolves once its decoder is gone. */
  close(): Promise<void>;
}

/** Where an admitted source's sound goes. */
export interface SourceSink {
  /** `endsAt` is on the clock of the publisher's timestamps, as a picture's `time` is. */
  sound(pcm: Pcm, endsAt?: number): void;
  /** Takes the body of an FLV video tag. Absent where a picture is not wanted. */
  picture?(packet: { time: number; body: Buffer }): void;
  /** What the publisher says that it is playing from now on; empty for nothing. */
  title?(text: string): void;
  /** Called once, however the source ends. */
  gone(): void;
}

/** Decides on a publisher. It refuses one by throwing an `EvensongError`, whose message the publisher is sent. */
export type Admit = (streamKey: string, source: Source) => SourceSink;
