import type { VNode } from 'preact';
import type { WaveformJson } from '../../../src/contract/answers/library.ts';
import { useStudio } from '../context.ts';
import { useResource } from '../hooks.ts';

/** `from` and `to` are shares of the track's length. */
export function Waveform({ track, from = 0, to = 1 }: { track: string; from?: number; to?: number }): VNode {
  const all = useResource<WaveformJson>(useStudio().api, `api/tracks/${track}/waveform`).value?.peaks ?? [];
  const peaks = all.slice(Math.floor(from * all.length), Math.ceil(to * all.length));
  const bars = peaks.map((peak, x) => `M${x} ${-peak - 0.02}h1V${peak + 0.02}h-1z`).join('');
  return (
    <svg class="waveform" viewBox={`0 -1.1 ${peaks.length || 1} 2.2`} preserveAspectRatio="none" aria-hidden="true">
      <path d={bars} />
    </svg>
  );
}
