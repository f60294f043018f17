import { type Pcm, sampleCount, toSamples } from '../../audio/pcm.ts';
import { PcmQueue } from '../../audio/queue.ts';
import type { SoundKind } from '../../contract/room-settings.ts';

/** A run of speech or music between two pauses. Positions count the samples that were ever pushed. */
interface Span {
  from: number;
  to: number;
  kind: SoundKind;
}

/**
 * How much of a pause is kept beside each kind of sound. A word fades below the detector before it is over, and the
 * rests and the echo of music belong to it. The picture is settled 0.3 s ahead, so it needs that long to follow a cut.
 */
const KEPT_OF_PAUSE: Record<SoundKind, { after: number; before: number }> = {
  speech: { after: toSamples(0.16), before: toSamples(0.33) },
  music: { after: toSamples(1.5), before: toSamples(0.5) },
};
/** A word may begin just after the last sample that has come. */
const KEPT_AT_END = toSamples(0.1);

/** A publisher's sound as it waits to be played, with where in it the pauses are. */
export class VoiceQueue extends PcmQueue {
  #received = 0;
  /** Oldest first. The last one that has been played stays, as the pause after it is measured from its end. */
  readonly #spans: Span[] = [];

  /** The position after the last sample. */
  get received(): number {
    return this.#received;
  }

  /** The position of the first sample. */
  get played(): number {
    return this.#received - this.length;
  }

  /** Samples up to the end of the last sound, leaving out any pause after it. */
  get lengthOfSound(): number {
    return Math.max(0, (this.#spans.at(-1)?.to ?? 0) - this.played);
  }

  /** With no `kind`, it is a pause. */
  override push(pcm: Pcm, kind?: SoundKind): void {
    super.push(pcm);
    const from = this.#received;
    this.#received += sampleCount(pcm);
    const last = this.#spans.at(-1);
    if (last?.to === from && last.kind === kind) last.to = this.#received;
    else if (kind) this.#spans.push({ from, to: this.#received, kind });
  }

  override drop(samples: number): void {
    super.drop(samples);
    while ((this.#spans[1]?.to ?? Number.POSITIVE_INFINITY) <= this.played) this.#spans.shift();
  }

  /** Whether the next `samples` hold any sound of this kind that lasts `minLength`. */
  hasSound(kind: SoundKind, samples: number, minLength = 0): boolean {
    const { played } = this;
    return this.#spans.some(
      ({ from, to, kind: its }) => its === kind && to > played && from < played + samples && to - from >= minLength,
    );
  }

  /** How many samples can be taken out here and leave the pause that this is in long enough. */
  spareOfPause(): number {
    const { played } = this;
    const before = this.#spans.findLast(({ from }) => from <= played);
    if (before && played < before.to + KEPT_OF_PAUSE[before.kind].after) return 0;
    const next = this.#spans.find(({ from }) => from > played);
    const end = next ? next.from - KEPT_OF_PAUSE[next.kind].before : this.#received - KEPT_AT_END;
    return Math.max(0, end - played);
  }
}
