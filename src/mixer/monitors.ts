import { CHANNELS, type Pcm } from '../audio/pcm.ts';
import type { Cancel } from '../base/clock.ts';
import { clamp } from '../base/math.ts';
import { MONITOR_TIME_BYTES } from '../contract/monitor-socket.ts';
import type { Speaker } from './voice/voice.ts';

/** One block of the mix, after the faders and before it is summed. */
export interface Stems {
  voice: Pcm;
  guest: Pcm | undefined;
  music: Pcm;
  /** Present while a timed monitor is on. `music` then has the song as it will be mixed at the server time `songAt`. */
  forSingers?: { music: Pcm; songAt: number; isSinging(speaker: Speaker): boolean };
}

/** Two stereo samples become one mono sample. */
const VALUES_IN_ONE = 2 * CHANNELS;

function toMonitorFormat(music: Pcm, other: Pcm | undefined): Buffer {
  const bytes = Buffer.alloc((2 * music.length) / VALUES_IN_ONE);
  for (let from = 0, to = 0; to < bytes.length; to += 2) {
    let sum = 0;
    for (const end = from + VALUES_IN_ONE; from < end; from++) sum += (music[from] ?? 0) + (other?.[from] ?? 0);
    bytes.writeInt16LE(Math.round(clamp(sum / VALUES_IN_ONE, -1, 1) * 0x7fff), to);
  }
  return bytes;
}

/**
 * The headphones of those who speak. Each gets the mix without their own voice, which heard late would make them
 * stumble. It is 16-bit mono at 24 kHz, and not encoded, as an encoder would add a process and its delay.
 */
export class Monitors {
  readonly #subscribers = new Set<{ speaker: Speaker; isTimed: boolean; send(bytes: Buffer): void }>();

  get hasTimed(): boolean {
    return [...this.#subscribers].some(({ isTimed }) => isTimed);
  }

  /** A timed monitor hears the song ahead of the mix, and each block begins with its time, so that it can be sung with. */
  add(speaker: Speaker, send: (bytes: Buffer) => void, isTimed = false): Cancel {
    const subscriber = { speaker, isTimed, send };
    this.#subscribers.add(subscriber);
    return () => void this.#subscribers.delete(subscriber);
  }

  feed(stems: Stems): void {
    const { music, forSingers } = stems;
    const mixes = new Map<string, Buffer>();
    for (const { speaker, isTimed, send } of this.#subscribers) {
      const other = speaker === 'voice' ? 'guest' : 'voice';
      const make = (): Buffer => {
        if (!isTimed || !forSingers) return toMonitorFormat(music, stems[other]);
        const time = Buffer.alloc(MONITOR_TIME_BYTES);
        time.writeDoubleLE(forSingers.songAt);
        // Another singer is with the mix, and so over a second behind this song. No one could sing against that.
        return Buffer.concat([
          time,
          toMonitorFormat(forSingers.music, forSingers.isSinging(other) ? undefined : stems[other]),
        ]);
      };
      const key = `${speaker} ${isTimed}`;
      const mix = mixes.get(key) ?? make();
      mixes.set(key, mix);
      send(mix);
    }
  }
}
