import { CHANNELS, fromDecibels } from '../../audio/pcm.ts';
import {
  addHarmonic,
  amplitudeOf,
  angleBetween,
  distanceBetween,
  HARMONIC_COUNT,
  HARMONICS_FRAME_SECONDS,
  type HarmonicsFrame,
  PERIOD_STEPS,
  type Phasor,
  turnedBy,
} from './harmonics.ts';

/**
 * How far the mains may be from its nominal frequency. The nearest notes, G at 49 Hz and B at 61.7, are 2% and 3% off.
 */
const TOLERANCE = 0.007;
/** Hum is known by one of its lowest harmonics. Higher ones are too close to notes. */
const HIGHEST_ANCHOR = 3;
/** The bounds on a harmonic's amplitude. A louder tone is taken to be meant. */
const AMPLITUDE = { least: fromDecibels(-63), most: fromDecibels(-25), negligible: fromDecibels(-96) };
/** A frame alone tells a tone's frequency to within this many hertz. Two frames tell it finely, but ambiguously. */
const COARSE_HERTZ = 1;
/** A harmonic is steady if it changes by less than this share from one frame to the next. */
const STEADY = 0.25;
/** Hum is bare if its steady harmonics have this share of all the power. Under other sound it must last for a while. */
const BARE_SHARE = 0.5;
const PROOF_SECONDS_UNDER_SOUND = 4;
/** How much of a new measurement is believed. */
const TRUST = { first: 1, bare: 0.6, underSound: 0.15 };
/** The mains drifts, so hum that cannot be measured is soon out of step, and taking it away would add to it. */
const UNMEASURED = { fadesAfterSeconds: 4, keptPerFrame: 0.8, goneAfterSeconds: 20 };
const NOTHING: Phasor = { re: 0, im: 0 };

interface Harmonic {
  readonly channel: number;
  readonly order: number;
  measured: Phasor;
  previous: Phasor;
  /** The part of it that is believed to be hum. */
  hum: Phasor;
}

/** Finds hum of one mains frequency, and follows its pitch and the shape of its wave. */
export class HumTracker {
  readonly #nominal: number;
  readonly #harmonics: Harmonic[] = Array.from({ length: HARMONIC_COUNT * CHANNELS }, (_, i) => ({
    channel: i % CHANNELS,
    order: 1 + Math.floor(i / CHANNELS),
    measured: NOTHING,
    previous: NOTHING,
    hum: NOTHING,
  }));
  readonly #low = this.#harmonics.slice(0, HIGHEST_ANCHOR * CHANNELS);
  readonly #high = this.#harmonics.slice(HIGHEST_ANCHOR * CHANNELS);
  #wereHighSkipped = false;
  #hertz: number;
  #steadySeconds = 0;
  #sinceMeasured = Number.POSITIVE_INFINITY;

  constructor(nominalHertz: number) {
    this.#nominal = nominalHertz;
    this.#hertz = nominalHertz;
  }

  /** The frequency at which the next frame is to be measured. */
  get hertz(): number {
    return this.#hertz;
  }

  get isFound(): boolean {
    return this.#sinceMeasured < UNMEASURED.goneAfterSeconds;
  }

  /** Whether the last frame had no sign of hum, and none is being followed. */
  get isIdle(): boolean {
    return this.#wereHighSkipped;
  }

  /** One period of the hum in stereo, and its first step again. Absent if there is none. */
  period(): Float32Array | undefined {
    const audible = this.#harmonics.filter(({ hum }) => amplitudeOf(hum) > AMPLITUDE.negligible);
    if (audible.length === 0) return undefined;
    const period = new Float32Array((PERIOD_STEPS + 1) * CHANNELS);
    for (const { channel, order, hum } of audible) addHarmonic(period, channel, order, hum);
    return period;
  }

  observe(frame: HarmonicsFrame): void {
    for (const harmonic of this.#low) measure(harmonic, frame);
    const anchor = this.#anchorIn(frame);
    this.#steadySeconds = anchor ? this.#steadySeconds + HARMONICS_FRAME_SECONDS : 0;
    this.#sinceMeasured += HARMONICS_FRAME_SECONDS;
    // Most sound has no hum, and the high harmonics are most of the work. So they wait until there is a sign of it.
    if (!anchor && !this.isFound) {
      this.#wereHighSkipped = true;
      return;
    }
    for (const harmonic of this.#high) {
      if (this.#wereHighSkipped) harmonic.measured = frame.previousHarmonic(harmonic.channel, harmonic.order);
      measure(harmonic, frame);
    }
    this.#wereHighSkipped = false;
    if (anchor) this.#follow(anchor, frame.power);
    for (const harmonic of this.#harmonics) {
      const isGone = amplitudeOf(harmonic.measured) < amplitudeOf(harmonic.hum) / 2;
      if (isGone) learn(harmonic, harmonic.measured, TRUST.bare);
      if (this.#sinceMeasured > UNMEASURED.fadesAfterSeconds) learn(harmonic, NOTHING, 1 - UNMEASURED.keptPerFrame);
    }
  }

  /** The strongest low harmonic that is quiet, steady and at the pitch of the mains. */
  #anchorIn(frame: HarmonicsFrame): Harmonic | undefined {
    const isHum = (harmonic: Harmonic): boolean => {
      const { channel, order, measured, previous } = harmonic;
      const amplitude = amplitudeOf(measured);
      if (amplitude < AMPLITUDE.least || amplitude > AMPLITUDE.most) return false;
      if (Math.abs(amplitude - amplitudeOf(previous)) > STEADY * amplitude) return false;
      const offset = hertzOfDrift(driftOf(harmonic));
      return (
        Math.abs(this.#hertz + offset - this.#nominal) < TOLERANCE * this.#nominal &&
        Math.abs(frame.offsetOf(channel, order) - order * offset) < COARSE_HERTZ
      );
    };
    return this.#low.filter(isHum).sort((a, b) => amplitudeOf(b.measured) - amplitudeOf(a.measured))[0];
  }

  #follow(anchor: Harmonic, power: number): void {
    const drift = driftOf(anchor);
    // A steady tone far above the anchor's level is a note that happens to lie on a harmonic.
    const loudest = Math.min(AMPLITUDE.most, 3 * amplitudeOf(anchor.measured));
    const steady = this.#harmonics.filter(({ order, measured, previous }) => {
      const amplitude = amplitudeOf(measured);
      return amplitude <= loudest && distanceBetween(measured, turnedBy(previous, order * drift)) < STEADY * amplitude;
    });
    const isBare = steady.reduce((sum, { measured }) => sum + amplitudeOf(measured) ** 2 / 2, 0) > BARE_SHARE * power;
    const isProved = this.#steadySeconds > PROOF_SECONDS_UNDER_SOUND;
    const isKnown = ({ measured, hum }: Harmonic): boolean => distanceBetween(measured, hum) < amplitudeOf(hum) / 2;
    if (!(isBare || isProved || isKnown(anchor))) return;

    const usual = isBare ? TRUST.bare : TRUST.underSound;
    const trust = isKnown(anchor) ? usual : TRUST.first;
    for (const harmonic of this.#harmonics) {
      const { order, hum, measured } = harmonic;
      harmonic.hum = turnedBy(hum, order * drift * trust);
      if (isKnown(harmonic)) learn(harmonic, measured, trust);
      else if (isBare ? steady.includes(harmonic) : harmonic === anchor) learn(harmonic, measured, TRUST.first);
    }
    // An error in the frequency grows with every frame, so a doubtful measurement of it counts for still less.
    this.#retune(drift * trust ** 2);
    this.#sinceMeasured = 0;
  }

  /**
   * Phases are those at the middle of the frame, and the new frequency holds from its end: half the drift lies between.
   */
  #retune(drift: number): void {
    this.#hertz += hertzOfDrift(drift);
    for (const harmonic of this.#harmonics) {
      harmonic.hum = turnedBy(harmonic.hum, (harmonic.order * drift) / 2);
      harmonic.measured = turnedBy(harmonic.measured, (harmonic.order * drift) / 2);
    }
  }
}

/** Radians that the fundamental has gained in one frame, going by this harmonic. */
const driftOf = ({ measured, previous, order }: Harmonic): number => angleBetween(measured, previous) / order;
const hertzOfDrift = (drift: number): number => drift / (2 * Math.PI * HARMONICS_FRAME_SECONDS);

function measure(harmonic: Harmonic, frame: HarmonicsFrame): void {
  harmonic.previous = harmonic.measured;
  harmonic.measured = frame.harmonic(harmonic.channel, harmonic.order);
}

function learn(harmonic: Harmonic, { re, im }: Phasor, trust: number): void {
  const { hum } = harmonic;
  harmonic.hum = { re: hum.re + trust * (re - hum.re), im: hum.im + trust * (im - hum.im) };
}
