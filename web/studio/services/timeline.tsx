import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { ServiceJson } from '../../../src/contract/services.ts';
import { useStudio } from '../context.ts';
import { Waveform } from '../library/waveform.tsx';

/** Each item at its place in the whole, drawn to scale. */
export function ServiceTimeline({ service }: { service: ServiceJson }): VNode {
  const { tracks } = useStudio();
  const share = (seconds: number): string => `${(100 * seconds) / service.seconds}%`;
  return (
    <ol class="timeline" aria-label="Timeline">
      {service.items.map(({ kind, title, track, trim, start, seconds }, index) => {
        const whole = tracks.find(({ id }) => id === track)?.seconds ?? seconds;
        const from = trim?.start ?? 0;
        return (
          <li key={index}>
            <p dir="auto">
              <span class="help">{clockFace(start)}</span> {title}
            </p>
            <div class="lane">
              <div class={kind} style={{ marginLeft: share(start), width: share(seconds) }}>
                {track && <Waveform track={track} from={from / whole} to={(from + seconds) / whole} />}
              </div>
            </div>
          </li>
        );
      })}
    </ol>
  );
}
