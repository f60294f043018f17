import { addInto, type Pcm, ramp, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import { approach } from '../../base/math.ts';
import type { SoundKind } from '../../contract/room-settings.ts';
import { EASED } from '../fader.ts';
import { ChannelRepair } from './channel-repair.ts';
import { HumOnset } from './hum-onset.ts';
import { HumRemover, MAINS_HERTZ } from './hum-remover.ts';
import { Leveller } from './leveller.ts';
import { MusicTrim } from './music-trim.ts';

/** The gains for speech and for music may be 22 dB apart, so a change of kind is a slow crossfade. */
const SWITCH_SECONDS = 2;

/** Prepares a publisher's sound for the mix, as it arrives. It adds no delay. */
export class Conditioner {
  readonly #humRemovers: HumRemover[];
  readonly #humOnset = new HumOnset();
  readonly #channels = new ChannelRepair();
  readonly #levels = { speech: new Leveller(), music: new MusicTrim() };
  /** From 0 for speech to 1 for music. Absent before the first block. */
  #musicShare: number | undefined;
  #wasSound = false;

  constructor(humRestSeconds = 0) {
    this.#humRemovers = MAINS_HERTZ.map((hertz) => new HumRemover(hertz, humRestSeconds));
  }

  /** What is wrong with the sound's wiring, and what has been done about it, in words for the host. */
  get findings(): string[] {
    return [this.#channels, ...this.#humRemovers].flatMap(({ finding }) => finding ?? []);
  }

  /** Changes a block of about 20 ms in place. Returns false if it is a pause, which may be shortened to catch up. */
  process(pcm: Pcm, kind: SoundKind): boolean {
    replaceNonFinite(pcm);
    for (const remover of this.#humRemovers) remover.process(pcm);
    const isHumLikely = !this.#wasSound || this.#humRemovers.some(({ isFound }) => isFound);
    const isHum = this.#humOnset.hears(pcm, isHumLikely);
    this.#channels.process(pcm, kind);
    this.#wasSound = this.#level(pcm, kind, isHum);
    return this.#wasSound;
  }

  #level(pcm: Pcm, kind: SoundKind, isHum: boolean): boolean {
    const wanted = Number(kind === 'music');
    const from = this.#musicShare ?? wanted;
    const to = approach(from, wanted, sampleCount(pcm) / SAMPLE_RATE / SWITCH_SECONDS);
    this.#musicShare = to;
    if (from === wanted) return this.#levels[kind].process(pcm, isHum);

    const asMusic = pcm.slice();
    const isSound = {
      speech: this.#levels.speech.process(pcm, isHum),
      music: this.#levels.music.process(asMusic, isHum),
    };
    ramp(pcm, 1 - EASED(from), 1 - EASED(to));
    ramp(asMusic, EASED(from), EASED(to));
    addInto(pcm, asMusic);
    return isSound[kind];
  }
}

/** A stream of floats can hold a NaN, which would stay in every running average for good. */
function replaceNonFinite(pcm: Pcm): void {
  for (let i = 0; i < pcm.length; i++) if (!Number.isFinite(pcm[i])) pcm[i] = 0;
}
