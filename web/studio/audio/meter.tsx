import type { VNode } from 'preact';
import { clamp } from '../../../src/base/math.ts';

const FLOOR_DECIBELS = -60;

/** `peak` is 1 at full scale. */
export function Meter({ label, peak }: { label: string; peak: number }): VNode {
  const decibels = Math.round(clamp(20 * Math.log10(peak), FLOOR_DECIBELS, 0));
  return <meter aria-label={label} min={FLOOR_DECIBELS} max={0} high={-2} optimum={-20} value={decibels} />;
}
