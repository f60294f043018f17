import type { Pcm } from '../audio/pcm.ts';

/** A connected publisher, whichever way it came in. */
export interface Source {
  /** The way in and the peer's address, for logs. */
  readonly description: string;
  /** The server time at which it last sent anything. */
  readonly lastHeardAt: number;
  /** Disconnects it, and resolves once its decoder is gone. */
  close(): Promise<void>;
}

/** Where an admitted source's sound goes. */
export interface SourceSink {
  sound(pcm: Pcm): void;
  /** Called once, however the source ends. */
  gone(): void;
}

/** Decides on a publisher. It refuses one by throwing an `EvensongError`, whose message the publisher is sent. */
export type Admit = (streamKey: string, source: Source) => SourceSink;
