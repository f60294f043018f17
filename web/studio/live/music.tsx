import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { BackgroundSelect, type ChoiceFields, ChoiceSelect } from '../choices.tsx';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';

/** What plays under the voice, and what is cued into the broadcast. */
export function MusicCard({ cue }: { cue: DeskJson['cue'] }): VNode {
  const { room, roomPath, act } = useStudio();
  const [choice, setChoice] = useState<ChoiceFields>();
  return (
    <Card title="Music">
      {cue && (
        <div class="row tight">
          <div class="field">
            <p>
              <strong dir="auto">{cue.title}</strong>{' '}
              <span class="help">{clockFace(cue.seconds - cue.position)} left</span>
            </p>
            <progress aria-label="Played" max={cue.seconds} value={cue.position} />
          </div>
          <button type="button" onClick={() => act('DELETE', `${roomPath}/cue`)}>
            Fade out
          </button>
        </div>
      )}
      <div class="row tight">
        <ChoiceSelect label="Play a song or a service" choice={choice} onChoose={setChoice} />
        <button type="button" class="primary" disabled={!choice} onClick={() => act('PUT', `${roomPath}/cue`, choice)}>
          Play
        </button>
      </div>
      <BackgroundSelect value={room.background} onChoose={(background) => act('PATCH', roomPath, { background })} />
    </Card>
  );
}
