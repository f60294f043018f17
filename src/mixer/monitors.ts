import { CHANNELS, type Pcm } from '../audio/pcm.ts';
import type { Cancel } from '../base/clock.ts';
import { clamp } from '../base/math.ts';
import type { Speaker } from './voice/voice.ts';

/** One block of the mix, after the faders and before it is summed. */
export interface Stems {
  voice: Pcm;
  guest: Pcm | undefined;
  music: Pcm;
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
  readonly #subscribers = new Set<{ speaker: Speaker; send(bytes: Buffer): void }>();

  add(speaker: Speaker, send: (bytes: Buffer) => void): Cancel {
    const subscriber = { speaker, send };
    this.#subscribers.add(subscriber);
    return () => void this.#subscribers.delete(subscriber);
  }

  feed({ voice, guest, music }: Stems): void {
    const mixes: Partial<Record<Speaker, Buffer>> = {};
    for (const { speaker, send } of this.#subscribers) {
      mixes[speaker] ??= toMonitorFormat(music, speaker === 'voice' ? guest : voice);
      send(mixes[speaker]);
    }
  }
}
