import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { BackgroundSelect, type Playable, PlayableSelect } from '../lists/selects.tsx';

/** What plays under the voice, and the choice of what to cue into the broadcast. */
export function MusicCard(): VNode {
  const { room, roomPath, act } = useStudio();
  const [choice, setChoice] = useState<Playable>();
  return (
    <Card title="Music">
      <div class="row tight">
        <PlayableSelect label="Play a song or a service" choice={choice} onChoose={setChoice} />
        <button type="button" class="primary" disabled={!choice} onClick={() => act('PUT', `${roomPath}/cue`, choice)}>
          Play
        </button>
      </div>
      <BackgroundSelect value={room.background} onChoose={(background) => act('PATCH', roomPath, { background })} />
    </Card>
  );
}
