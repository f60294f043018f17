import type { VNode } from 'preact';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { ServiceJson } from '../../../src/contract/answers/services.ts';
import { Waveform } from '../library/waveform.tsx';
import { useListItem } from '../lists/fetching.ts';

/** The part of its track's waveform that an item plays. */
function ItemWaveform({ track, item }: { track: string; item: ServiceJson['items'][number] }): VNode {
  const from = item.trim?.start ?? 0;
  // Only an item that stops early hides how long its track is.
  const whole = useListItem('tracks', item.trim?.end ? track : undefined).value?.seconds ?? from + item.seconds;
  return <Waveform track={track} from={from / whole} to={(from + item.seconds) / whole} />;
}

/** Each item at its place in the whole, drawn to scale. */
export function ServiceTimeline({ service }: { service: ServiceJson }): VNode {
  const share = (seconds: number): string => `${(100 * seconds) / service.seconds}%`;
  return (
    <ol class="timeline" aria-label="Timeline">
      {service.items.map((item, index) => (
        <li key={index}>
          <p dir="auto">
            <span class="help">{clockFace(item.start)}</span> {item.title}
            {item.live && <span class="help"> · led live</span>}
          </p>
          <div class="lane">
            <div
              class={item.text && !item.track ? 'words-alone' : item.kind}
              style={{ marginLeft: share(item.start), width: share(item.seconds) }}
            >
              {item.track && <ItemWaveform track={item.track} item={item} />}
            </div>
          </div>
        </li>
      ))}
    </ol>
  );
}
