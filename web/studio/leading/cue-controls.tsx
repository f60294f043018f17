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
  onSpeak(): void;
  /** Given while the microphone is on only for "Pause and speak". It is called when the service carries on. */
  onCarryOn: (() => void) | undefined;
}

interface LiveItemProps extends Omit<CueControlsProps, 'onCarryOn'> {
  onNext(): void;
}

/** The leader's turn: the one button that goes on. The item’s words are in the card beneath. */
function LiveItem({ cue, hasSpeaker, onSpeak, onNext }: LiveItemProps): VNode {
  const following = cue.items[cue.item + 1];
  return (
    <>
      <p role="status">
        Your turn: <strong dir="auto">{cue.items[cue.item]?.title}</strong>
      </p>
      {!hasSpeaker && (
        <div class="offer">
          <p>No one can hear you yet.</p>
          <button type="button" onClick={onSpeak}>
            Turn my microphone on
          </button>
        </div>
      )}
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
export function CueControls({ cue, hasSpeaker, onSpeak, onCarryOn }: CueControlsProps): VNode {
  const { roomPath, act } = useStudio();
  const command: SendCommand = (body) => {
    if (body.playing) onCarryOn?.();
    return act('PATCH', `${roomPath}/cue`, body);
  };
  const transport = { playback: cue, command };
  const order = (
    <>
      {cue.items.length > 1 && <OrderOfService {...transport} marksLive />}
      <div class="row">
        <button type="button" onClick={() => act('DELETE', `${roomPath}/cue`)}>
          {cue.playing ? 'Fade out' : 'Stop'}
        </button>
      </div>
    </>
  );
  if (cue.waiting) {
    // The order is folded away, so that the words to be said are on the same screen as "Next".
    return (
      <Card title={cue.title}>
        <LiveItem cue={cue} hasSpeaker={hasSpeaker} onSpeak={onSpeak} onNext={() => command({ skip: 'next' })} />
        <details>
          <summary>Order of service</summary>
          {order}
        </details>
      </Card>
    );
  }
  return (
    <Card title={cue.title}>
      <SeekBar {...transport} />
      <TransportButtons {...transport} playLabel="Carry on" />
      {onCarryOn && <p class="help">Carrying on turns your microphone off.</p>}
      {order}
    </Card>
  );
}
