import type { Pcm } from '../../audio/pcm.ts';
import type { SoundKind } from '../../contract/room-settings.ts';
import { Leveller } from './leveller.ts';

/** Prepares a publisher's sound for the mix, as it arrives. */
export class Conditioner {
  readonly #leveller = new Leveller();

  /** What is wrong with the sound's wiring, and what has been done about it, in words for the host. */
  get findings(): string[] {
    return [];
  }

  /** Changes a block of about 20 ms in place. Returns false if it is a pause, which may be shortened to catch up. */
  process(pcm: Pcm, _kind: SoundKind): boolean {
    return this.#leveller.process(pcm);
  }
}
