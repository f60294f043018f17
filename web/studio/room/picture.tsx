import type { VNode } from 'preact';
import { useStudio } from '../context.ts';
import { Select, Toggle } from '../controls.tsx';

const SIZES: Readonly<Record<string, string>> = {
  '360': 'Small: for a slow computer',
  '480,240': 'Medium',
  '720,360': 'Sharp',
  '1080,720,360': 'Very sharp: for a fast computer',
};

export function PictureSettings(): VNode {
  const { room, roomPath, act } = useStudio();
  const chosen = room.videoHeights.join();
  // The room may have sizes that were set through the API and are not in the list, so those are added to it.
  const sizes = chosen in SIZES ? SIZES : { ...SIZES, [chosen]: `${room.videoHeights.join(' and ')} lines` };
  return (
    <>
      <Toggle
        label="Show the picture from OBS or a camera"
        on={room.video}
        onToggle={(video) => act('PATCH', roomPath, { video })}
      />
      {room.state === 'broadcast' && (
        <p class="help">If a host is on, a change to the picture waits for the next broadcast.</p>
      )}
      {room.video && (
        <Select
          label="Picture size, from the next broadcast"
          value={chosen}
          onChoose={(heights) => act('PATCH', roomPath, { videoHeights: heights.split(',').map(Number) })}
        >
          {Object.entries(sizes).map(([heights, name]) => (
            <option key={heights} value={heights}>
              {name}
            </option>
          ))}
        </Select>
      )}
    </>
  );
}
