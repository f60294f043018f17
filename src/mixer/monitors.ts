import { CHANNELS, type Pcm } from '../audio/pcm.ts';
import type { Cancel } from '../base/clock.ts';
import { clamp } from '../base/math.ts';
import { MONITOR_TIME_BYTES } from '../contract/monitor-socket.ts';
import type { Speaker } from './voice/voice.ts';

/** One block of the mix, after the faders and before it is summed. */
export interface Stems {
  voice: Pcm;
  guests: ReadonlyMap<Speaker, Pcm>;
  music: Pcm;
  /** Present while a timed monitor is on. `music` then has the song as it will be mixed at the server time `songAt`. */
  forSingers?: { music: Pcm; songAt: number; isSinging(speaker: Speaker): boolean };
}

export interface MonitorOptions {
  /**
   * A timed monitor hears the song ahead of the mix, and each block begins with its time, so that it can be sung with.
   */
  isTimed?: boolean;
  /** Its guest has been dismissed, or the broadcast has ended. Without this, the monitor goes on. */
  onSentAway?(reason: string): void;
}

/** Two stereo samples become one mono sample. */
const VALUES_IN_ONE = 2 * CHANNELS;

function toMono(pcm: Pcm): Float32Array {
  const mono = new Float32Array(pcm.length / VALUES_IN_ONE);
  for (let from = 0, to = 0; to < mono.length; from += VALUES_IN_ONE, to++) {
    mono[to] = ((pcm[from] ?? 0) + (pcm[from + 1] ?? 0) + (pcm[from + 2] ?? 0) + (pcm[from + 3] ?? 0)) / VALUES_IN_ONE;
  }
  return mono;
}

/** Sums everything once. Each speaker's mix is then that sum less their own voice, so the work grows only in step. */
function mixMinus(music: Pcm, voices: [Speaker, Pcm][], header: Buffer): (speaker: Speaker) => Buffer {
  const sum = toMono(music);
  const parts = new Map(voices.map(([speaker, pcm]) => [speaker, toMono(pcm)]));
  for (const part of parts.values()) for (let i = 0; i < sum.length; i++) sum[i] = (sum[i] ?? 0) + (part[i] ?? 0);
  const mixes = new Map<Float32Array | undefined, Buffer>();
  return (speaker) => {
    const own = parts.get(speaker);
    const mix = mixes.get(own) ?? toMonitorFormat(header, sum, own);
    mixes.set(own, mix);
    return mix;
  };
}

function toMonitorFormat(header: Buffer, sum: Float32Array, less: Float32Array | undefined): Buffer {
  const bytes = Buffer.allocUnsafe(header.length + 2 * sum.length);
  const samples = new Int16Array(bytes.buffer, bytes.byteOffset + header.copy(bytes), sum.length);
  for (let i = 0; i < sum.length; i++) {
    samples[i] = clamp((sum[i] ?? 0) - (less?.[i] ?? 0), -1, 1) * 0x7fff;
  }
  return bytes;
}

function mixesOf({ voice, guests, music, forSingers }: Stems, isTimed: boolean): (speaker: Speaker) => Buffer {
  const voices: [Speaker, Pcm][] = [['voice', voice], ...guests];
  if (!isTimed || !forSingers) return mixMinus(music, voices, Buffer.alloc(0));
  const time = Buffer.alloc(MONITOR_TIME_BYTES);
  time.writeDoubleLE(forSingers.songAt);
  // Another singer is with the mix, and so over a second behind this song. No one could sing against that.
  const speaking = voices.filter(([speaker]) => !forSingers.isSinging(speaker));
  return mixMinus(forSingers.music, speaking, time);
}

/**
 * The headphones of those who speak. Each gets the mix without their own voice, which heard late would make them
 * stumble. It is 16-bit mono at 24 kHz, and not encoded, as an encoder would add a process and its delay.
 */
export class Monitors {
  readonly #subscribers = new Set<MonitorOptions & { speaker: Speaker; send(bytes: Buffer): void }>();

  get hasTimed(): boolean {
    return [...this.#subscribers].some(({ isTimed }) => isTimed);
  }

  add(speaker: Speaker, send: (bytes: Buffer) => void, options: MonitorOptions = {}): Cancel {
    const subscriber = { ...options, speaker, send };
    this.#subscribers.add(subscriber);
    return () => void this.#subscribers.delete(subscriber);
  }

  sendAway(guest: Speaker, reason: string): void {
    for (const { speaker, onSentAway } of this.#subscribers) if (speaker === guest) onSentAway?.(reason);
  }

  sendGuestsAway(reason: string): void {
    for (const { onSentAway } of this.#subscribers) onSentAway?.(reason);
  }

  feed(stems: Stems): void {
    const mixes = new Map<boolean, (speaker: Speaker) => Buffer>();
    for (const { speaker, isTimed = false, send } of this.#subscribers) {
      const mixFor = mixes.get(isTimed) ?? mixesOf(stems, isTimed);
      mixes.set(isTimed, mixFor);
      send(mixFor(speaker));
    }
  }
}
