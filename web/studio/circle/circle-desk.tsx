import type { VNode } from 'preact';
import type { CircleJson } from '../../../src/sync/protocol/circle.ts';
import type { HeadphoneMonitor } from '../audio/monitor.ts';
import { useStudio } from '../context.ts';
import { Card, Confirm } from '../controls.tsx';
import { HearGuestsOffer } from '../desk/guest-strip.tsx';
import { useResource } from '../hooks.ts';
import './circle-desk.css';

const ASK_EVERY_SECONDS = 1.5;
const NOTES = { raised: 'Hand up', invited: 'Invited, and not yet on air', speaking: 'Speaking' };

function HandRow({ hand, send }: { hand: CircleJson['hands'][number]; send(method: string): void }): VNode {
  const name = hand.name ?? 'A listener';
  const whom = <span class="unseen"> {name}</span>;
  return (
    <li>
      <span>
        <bdi>{name}</bdi>
        <span class={hand.state === 'speaking' ? 'note good' : 'note help'}>{NOTES[hand.state]}</span>
      </span>
      {hand.state === 'raised' && (
        <button type="button" class="primary" onClick={() => send('PUT')}>
          Invite{whom}
        </button>
      )}
      <button type="button" onClick={() => send('DELETE')}>
        {hand.state === 'raised' ? 'Decline' : 'End turn'}
        {whom}
      </button>
    </li>
  );
}

/** The listeners who have asked to speak. */
export function CircleDesk({ monitor }: { monitor: HeadphoneMonitor }): VNode | null {
  const { api, room, roomPath, act } = useStudio();
  const path = `${roomPath}/circle`;
  const isBroadcast = room.state === 'broadcast';
  const { value: circle, reload } = useResource<CircleJson>(api, isBroadcast ? path : undefined, ASK_EVERY_SECONDS);
  if (!circle?.canOpen) return null;
  const { isOpen, hands } = circle;
  const send = (method: string, to = path): Promise<void> => act(method, to).then(reload);
  const waiting = hands.filter(({ state }) => state === 'raised').length;
  const count = waiting === 0 ? 'No hands are up.' : waiting === 1 ? 'One hand is up.' : `${waiting} hands are up.`;
  return (
    <Card title="Prayer circle">
      <p class="help" role="status">
        {isOpen ? count : 'Listeners can ask to speak from their own page. No one is heard until you invite them.'}
      </p>
      {isOpen && room.listenUrl.startsWith('http:') && (
        <p class="help warning">This server has no HTTPS, so listeners on other devices cannot speak.</p>
      )}
      <ul class="list hands">
        {hands.map((hand) => (
          <HandRow key={hand.id} hand={hand} send={(method) => send(method, `${path}/hands/${hand.id}`)} />
        ))}
      </ul>
      {hands.some(({ state }) => state !== 'raised') && <HearGuestsOffer monitor={monitor} />}
      {hands.length > 0 ? (
        <Confirm
          label="Close the circle"
          question="Every hand goes down, and the listeners whom you invited go back to listening."
          onConfirm={() => send('DELETE')}
        />
      ) : (
        <button type="button" onClick={() => send(isOpen ? 'DELETE' : 'PUT')}>
          {isOpen ? 'Close the circle' : 'Let listeners raise a hand'}
        </button>
      )}
    </Card>
  );
}
