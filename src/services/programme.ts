import type { AacFrame } from '../audio/aac.ts';
import type { Compiler } from './compile/compiler.ts';
import { FRAGMENT_FRAMES } from './compile/fragments.ts';
import type { PlannedItem, ServicePlan } from './plan.ts';

/** One version of a service, as one continuous run of frames. It never changes. */
export interface Programme {
  /** A hash of the sound. */
  readonly id: string;
  readonly title: string;
  readonly frames: number;
  readonly seconds: number;
  readonly items: readonly PlannedItem[];
  /** Versioned JSON, from which `Programmes.reopen` gives this programme again, whatever has become of the service. */
  readonly snapshot: string;
  /**
   * Up to `count` frames; decoded, frame n holds the samples from 1024 n on. Fragments that are still to be made go
   * first in the queue, and are waited for.
   */
  read(firstFrame: number, count: number, signal?: AbortSignal): Promise<AacFrame[]>;
  /** Until this is called, the fragments stay in the cache, and no edit cancels the making of them. */
  release(): void;
}

/** The index of the item that has last begun by `position`; before any has, that of the first. */
export function itemIndexAt({ items }: Pick<Programme, 'items'>, position: number): number {
  const index = items.findLastIndex(({ start }) => start <= position);
  return Math.max(0, index);
}

/** Reads a run of a plan's frames out of the fragments that they lie in. */
export async function readFrames(
  compiler: Pick<Compiler, 'read'>,
  plan: ServicePlan,
  [firstFrame, count]: readonly [number, number],
  signal?: AbortSignal,
): Promise<AacFrame[]> {
  const frames: AacFrame[] = [];
  let partStart = 0;
  for (const part of plan.parts) {
    const end = Math.min(part.frames, firstFrame + count - partStart);
    for (let at = Math.max(0, firstFrame - partStart); at < end; ) {
      const fragment = await compiler.read(part, Math.floor(at / FRAGMENT_FRAMES), signal);
      const wanted = fragment.slice(at % FRAGMENT_FRAMES).slice(0, end - at);
      frames.push(...wanted);
      at += wanted.length;
    }
    partStart += part.frames;
  }
  return frames;
}
