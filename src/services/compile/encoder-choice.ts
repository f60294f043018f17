// Which encoder to start, and which to stop: pure decisions about parts and their missing fragments.
import { FRAME_SAMPLES } from '../../audio/aac.ts';
import { MAX_EXACT_SEEK_SAMPLES } from '../../ffmpeg/decode.ts';
import { FRAGMENT_FRAMES } from './fragments.ts';

/** With fewer fragments left than this, the first encoder finishes before a second one has caught up. */
const WORTH_SHARING = 4;
/**
 * The last fragment at which a second encoder may join in. Beyond it the encoder would seek, and so might not begin on
 * the exact sample.
 */
const LAST_SHARED = Math.floor(MAX_EXACT_SEEK_SAMPLES / FRAME_SAMPLES / FRAGMENT_FRAMES);

/** One encoder, working through a part. */
export interface EncoderRun {
  /** The fragment that it is making. */
  readonly next: number;
}

export interface EncoderWork {
  readonly missing: ReadonlySet<number>;
  /** Oldest first. */
  readonly runs: readonly EncoderRun[];
  /** Fragments that someone is waiting to hear. */
  readonly awaited: readonly number[];
  /** Higher for what was asked for later. The host's latest edit matters more than a long job from before. */
  readonly wantedAt: number;
}

export interface EncoderStart<W extends EncoderWork> {
  work: W;
  index: number;
}

const isBeingMade = (work: EncoderWork, index: number): boolean => work.runs.some((run) => run.next === index);

/** Whether a run that comes to this fragment should make it. */
export const isOpen = (work: EncoderWork, index: number): boolean =>
  work.missing.has(index) && !isBeingMade(work, index);

/** Whether the run will have made the fragment about as soon as a new run could. */
const isNear = (run: EncoderRun, index: number): boolean => index === run.next || index === run.next + 1;

/** The first missing fragment that no run is on its way to. */
function unattended(work: EncoderWork): number | undefined {
  let first: number | undefined;
  for (const index of work.missing) {
    if (!work.missing.has(index - 1) && !isBeingMade(work, index)) first = Math.min(index, first ?? index);
  }
  return first;
}

/** Where a second encoder would help most: halfway through the longest stretch of missing fragments ahead of a run. */
function shareable<W extends EncoderWork>(works: readonly W[]): EncoderStart<W> | undefined {
  let best: EncoderStart<W> | undefined;
  let longest = WORTH_SHARING - 1;
  for (const work of works) {
    for (const { next } of work.runs) {
      let left = 1;
      while (isOpen(work, next + left)) left++;
      const index = next + Math.ceil(left / 2);
      if (left > longest && index <= LAST_SHARED) [best, longest] = [{ work, index }, left];
    }
  }
  return best;
}

const runCount = (works: readonly EncoderWork[]): number => works.reduce((sum, work) => sum + work.runs.length, 0);

/** Where to start another encoder, if anywhere. For someone who is waiting, there may be twice `workers` of them. */
export function nextStart<W extends EncoderWork>(works: readonly W[], workers: number): EncoderStart<W> | undefined {
  if (runCount(works) >= 2 * workers) return undefined;
  const ranked = works.toSorted((a, b) => b.wantedAt - a.wantedAt);
  for (const work of ranked) {
    const index = work.awaited.find((wanted) => !work.runs.some((run) => isNear(run, wanted)));
    if (index !== undefined) return { work, index };
  }
  if (runCount(works) >= workers) return undefined;
  for (const work of ranked) {
    const index = unattended(work);
    if (index !== undefined) return { work, index };
  }
  return shareable(ranked);
}

/**
 * Whether a run that has just finished a fragment should stop, to free its worker for more urgent work. Stopping
 * between fragments throws nothing away.
 */
export function shouldGiveWay(works: readonly EncoderWork[], run: EncoderRun, workers: number): boolean {
  const spare = works.flatMap((work) =>
    work.runs.filter((each) => !work.awaited.some((index) => isNear(each, index))).map((each) => ({ work, each })),
  );
  const [leastWanted] = spare.sort((a, b) => a.work.wantedAt - b.work.wantedAt);
  if (leastWanted?.each !== run) return false;
  const outranked = works.some((work) => work.wantedAt > leastWanted.work.wantedAt && unattended(work) !== undefined);
  return outranked || runCount(works) > workers;
}
