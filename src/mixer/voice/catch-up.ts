import { likeness, type Pcm, slice, toSamples } from '../../audio/pcm.ts';
import type { VoiceQueue } from './voice-queue.ts';

/** Speech is played this much faster while there is a backlog, which works off 3 s in 25 even if it has no pause. */
const HURRY = 0.12;
/** What is taken out of speech at one time. Every voice has a whole number of its periods somewhere in this range. */
const CUT = { min: toSamples(0.008), max: toSamples(0.021) };
/** A cut is crossfaded over this long. */
export const SPLICE_SAMPLES = toSamples(0.012);
/** Below this the two sides of a cut differ, as at a consonant, so the cut waits for a vowel if it can. */
const GOOD_LIKENESS = 0.6;
const MAX_OWED = 4 * CUT.max;
/** Stretching stops this far ahead of any music, so that no cut reaches into it. */
const CLEAR_OF_MUSIC = toSamples(0.1);

/** The cut after which the wave goes on most nearly as it would have. */
function bestCut(pcm: Pcm): { samples: number; likeness: number } {
  const here = slice(pcm, 0, SPLICE_SAMPLES);
  let best = { samples: CUT.min, likeness: -1 };
  for (let samples = CUT.min; samples <= CUT.max; samples++) {
    const score = likeness(here, slice(pcm, samples), 5);
    if (score > best.likeness) best = { samples, likeness: score };
  }
  return best;
}

/**
 * Chooses what to leave out, so that sound which came late catches up with no word lost: first the middles of pauses,
 * and then, in speech only, whole periods of the voice. Taking out whole periods leaves the pitch as it is.
 */
export class CatchUp {
  /** Samples that hurrying has yet to take out. */
  #owed = 0;

  /** How many samples to leave out at the start of the next `block` samples, when there are `excess` too many. */
  nextCut(queue: VoiceQueue, block: number, excess: number): number {
    const spare = Math.min(excess, queue.spareOfPause());
    if (spare > 0) return spare;
    const isOnlySpeech = queue.hasSound('speech', block + CLEAR_OF_MUSIC) && !queue.hasSound('music', CLEAR_OF_MUSIC);
    if (excess < CUT.max || !isOnlySpeech) return 0;
    this.#owed = Math.min(MAX_OWED, this.#owed + HURRY * block);
    if (this.#owed < CUT.min) return 0;
    const cut = bestCut(queue.peek(CUT.max + SPLICE_SAMPLES));
    if (cut.likeness < GOOD_LIKENESS && this.#owed < MAX_OWED) return 0;
    this.#owed -= cut.samples;
    return cut.samples;
  }
}
