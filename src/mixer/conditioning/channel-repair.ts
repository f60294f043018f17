import { CHANNELS, type Pcm, SAMPLE_RATE, sampleCount } from '../../audio/pcm.ts';
import { approach, clamp } from '../../base/math.ts';
import type { SoundKind } from '../../contract/room-settings.ts';
import { powerOfDecibels, type StereoPower, stereoPowerOf } from './power.ts';

type Wiring = 'good' | 'inverted' | 'leftOnly' | 'rightOnly';

const FINDINGS: Record<Wiring, string | undefined> = {
  good: undefined,
  inverted:
    'The right channel is the left one inverted, which is silent on a phone’s one speaker. It has been put right. Check for a balanced output plugged into a stereo input.',
  leftOnly: 'There is sound on the left channel only. It is being played on both sides.',
  rightOnly: 'There is sound on the right channel only. It is being played on both sides.',
};

/** A block says nothing of the wiring if it is under the first, or is this far under the recent sound. */
const QUIETEST = { power: powerOfDecibels(-56), shareOfRecent: powerOfDecibels(-15), fallPerSecond: 15 };
const MEMORY_SECONDS = 0.1;
/** The channels' correlation. Wide stereo is about 0, and seldom stays under -0.5. */
const INVERTED = { below: -0.95, staysBelow: -0.5 };
/** A channel with less than this share of the other's power is empty. Music may lean far to one side on purpose. */
const EMPTY = { speech: powerOfDecibels(-18), music: powerOfDecibels(-30), stays: powerOfDecibels(-15) };
/**
 * The seconds of sound for which a fault must last. One that is there from the start is mended at once. But one held
 * note can reach two microphones in opposite phase, so a source that has been good is doubted for as long, up to these.
 */
const PROOF_SECONDS = { least: 0.06, speech: 0.5, music: 8 };
const SECONDS_TO_UNDO_INVERSION = 0.2;
/** Only sound louder than the noise of an input shows that the wiring is good. */
const QUIETEST_GOOD = powerOfDecibels(-45);
const FADE_SECONDS = 0.04;

function wiringOf({ left, right, cross }: StereoPower, present: Wiring, kind: SoundKind): Wiring {
  if (right < left * (present === 'leftOnly' ? EMPTY.stays : EMPTY[kind])) return 'leftOnly';
  if (left < right * (present === 'rightOnly' ? EMPTY.stays : EMPTY[kind])) return 'rightOnly';
  const limit = present === 'inverted' ? INVERTED.staysBelow : INVERTED.below;
  return cross < limit * Math.sqrt(left * right) ? 'inverted' : 'good';
}

/** Copies one channel over the other: the left at -1, the right at 1, neither at 0. */
function spread(pcm: Pcm, from: number, to: number): void {
  if (from === 0 && to === 0) return;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    const side = from + ((to - from) * i) / pcm.length;
    const source = side < 0 ? i : i + 1;
    const empty = side < 0 ? i + 1 : i;
    pcm[empty] = (pcm[empty] ?? 0) + Math.abs(side) * ((pcm[source] ?? 0) - (pcm[empty] ?? 0));
  }
}

function scaleRight(pcm: Pcm, from: number, to: number): void {
  if (from === 1 && to === 1) return;
  for (let i = 1; i < pcm.length; i += CHANNELS) pcm[i] = (pcm[i] ?? 0) * (from + ((to - from) * i) / pcm.length);
}

/** Mends a right channel that is inverted, and sound that is on one side only. It leaves anything else as it is. */
export class ChannelRepair {
  readonly #average: StereoPower = { left: 0, right: 0, cross: 0 };
  #recentPower = 0;
  #wiring: Wiring = 'good';
  #suspected: { wiring: Wiring; seconds: number } = { wiring: 'good', seconds: 0 };
  #goodSeconds = 0;
  #side = 0;
  #polarity = 1;

  get finding(): string | undefined {
    return FINDINGS[this.#wiring];
  }

  /** Changes a block of about 20 ms in place. */
  process(pcm: Pcm, kind: SoundKind): void {
    const seconds = sampleCount(pcm) / SAMPLE_RATE;
    this.#judge(stereoPowerOf(pcm), seconds, kind);
    const [side, polarity, step] = [this.#side, this.#polarity, seconds / FADE_SECONDS];
    this.#side = approach(side, Number(this.#wiring === 'rightOnly') - Number(this.#wiring === 'leftOnly'), step);
    this.#polarity = approach(polarity, this.#wiring === 'inverted' ? -1 : 1, 2 * step);
    scaleRight(pcm, polarity, this.#polarity);
    spread(pcm, side, this.#side);
  }

  #judge(block: StereoPower, seconds: number, kind: SoundKind): void {
    const power = Math.max(block.left, block.right);
    this.#recentPower = Math.max(power, this.#recentPower * powerOfDecibels(-QUIETEST.fallPerSecond * seconds));
    if (power < Math.max(QUIETEST.power, QUIETEST.shareOfRecent * this.#recentPower)) return;
    for (const key of ['left', 'right', 'cross'] as const) {
      this.#average[key] += (block[key] - this.#average[key]) * (seconds / MEMORY_SECONDS);
    }
    const wiring = wiringOf(this.#average, this.#wiring, kind);
    if (wiring === 'good' && power > QUIETEST_GOOD) this.#goodSeconds += seconds;
    if (wiring !== this.#suspected.wiring) this.#suspected = { wiring, seconds: 0 };
    this.#suspected.seconds += seconds;

    const isProved = this.#suspected.seconds >= clamp(this.#goodSeconds, PROOF_SECONDS.least, PROOF_SECONDS[kind]);
    // While one side is copied over the other, whatever starts on that other side is lost. So that is undone at once.
    const isOver = this.#wiring !== 'inverted' || this.#suspected.seconds >= SECONDS_TO_UNDO_INVERSION;
    if (isProved) this.#wiring = wiring;
    else if (wiring !== this.#wiring && isOver) this.#wiring = 'good';
  }
}
