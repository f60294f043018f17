import type { VNode } from 'preact';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { OrderOfService, SeekBar, type SendCommand, TransportButtons } from './transport.tsx';

type CueJson = NonNullable<DeskJson['cue']>;

interface CueControlsProps {
  cue: CueJson;
  /** Whether a microphone or other equipment is connected, the host's or a guest's. */
  hasSpeaker: boolean;
  /** Given while the microphone is on only for "Pause and speak". It is called when the service carries on. */
  onCarryOn: (() => void) | undefined;
}

/** The leader's turn: the one button that goes on. The item’s words are in the card beneath. */
function LiveItem({ cue, hasSpeaker, onNext }: { cue: CueJson; hasSpeaker: boolean; onNext(): void }): VNode {
  const following = cue.items[cue.item + 1];
  return (
    <>
      <p role="status">
        Your turn: <strong dir="auto">{cue.items[cue.item]?.title}</strong>
        {!hasSpeaker && '. Your microphone is off. Go live to be heard.'}
      </p>
      <button type="button" class="primary large" onClick={onNext}>
        Next
      </button>
      <p class="help">
        {following ? (
          <>
            Then: <bdi>{following.title}</bdi>
          </>
        ) : (
          'This is the last item.'
        )}
      </p>
    </>
  );
}

/** The song or service that is cued into the broadcast. */
export function CueControls({ cue, hasSpeaker, onCarryOn }: CueControlsProps): VNode {
  const { roomPath, act } = useStudio();
  const command: SendCommand = (body) => {
    if (body.playing) onCarryOn?.();
    return act('PATCH', `${roomPath}/cue`, body);
  };
  const transport = { playback: cue, command };
  return (
    <Card title={cue.title}>
      {cue.waiting ? (
        <LiveItem cue={cue} hasSpeaker={hasSpeaker} onNext={() => command({ skip: 'next' })} />
      ) : (
        <>
          <SeekBar {...transport} />
          <TransportButtons {...transport} playLabel="Carry on" />
          {onCarryOn && <p class="help">Carrying on turns your microphone off.</p>}
        </>
      )}
      {cue.items.length > 1 && <OrderOfService {...transport} marksLive />}
      <div class="row">
        <button type="button" onClick={() => act('DELETE', `${roomPath}/cue`)}>
          {cue.playing ? 'Fade out' : 'Put it away'}
        </button>
      </div>
    </Card>
  );
}
