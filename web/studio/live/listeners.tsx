import type { VNode } from 'preact';
import type { ListenerJson } from '../../../src/contract/answers/rooms.ts';
import { isShortDelay } from '../../../src/sync/client/trailing/short-delay.ts';
import { useStudio } from '../context.ts';
import { Card, Copyable } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { LinkCard } from '../room/access.tsx';
import { DELAY_RANGE } from '../room/delay.tsx';
import { Reach } from '../room/reach.tsx';
import { advisedDelay } from './advised-delay.ts';

const MAX_LISTED = 50;

function stepOf({ inStep, trailing }: ListenerJson, isSilent: boolean): VNode {
  if (trailing > 0) return <span class="warning">{Math.ceil(trailing)} s behind</span>;
  if (isSilent) return <span class="help">Waiting</span>;
  return inStep ? <span class="good">In step</span> : <span class="help">Getting in step</span>;
}

export function Listeners(): VNode {
  const { api, room, roomPath, act } = useStudio();
  const pages = useResource<ListenerJson[]>(api, `${roomPath}/listeners`, 2).value ?? [];
  const listed = [...pages].sort((a, b) => b.trailing - a.trailing).slice(0, MAX_LISTED);
  const behind = pages.filter(({ trailing }) => trailing > 0).length;
  const delaySeconds = Math.min(DELAY_RANGE.max, advisedDelay(room.delaySeconds, listed[0]?.trailing ?? 0));
  const others = room.listeners - listed.length;
  const { session } = room;
  const isSilent = session ? !session.playing || Date.parse(session.effectiveAt) > Date.now() : room.state === 'idle';
  return (
    <Card title={room.listeners === 0 ? 'No one is listening yet' : `${room.listeners} listening`}>
      {behind > 0 && room.state === 'broadcast' && delaySeconds > room.delaySeconds && (
        <div class="offer">
          <p>
            {behind === 1 ? 'One listener is' : `${behind} listeners are`} running late. A longer delay brings everyone
            together, after a short pause in the sound.
            {isShortDelay(room.delaySeconds) && ' That takes a minute or two, and makes talking back and forth slow.'}
          </p>
          <button type="button" onClick={() => act('PATCH', roomPath, { delaySeconds })}>
            Raise the delay to {delaySeconds} seconds
          </button>
        </div>
      )}
      {listed.length > 0 && (
        <ul class="list">
          {listed.map((listener, index) => (
            <li key={index}>
              <span dir="auto">{listener.name ?? 'A listener'}</span>
              {stepOf(listener, isSilent)}
            </li>
          ))}
        </ul>
      )}
      {others > 0 && listed.length > 0 && <p class="help">And {others} more.</p>}
    </Card>
  );
}

export function Invite(): VNode {
  const { api, room } = useStudio();
  return (
    <>
      <Card title="Invite your group">
        <img class="qr" src={api.url(`r/${room.id}/qr.svg`)} alt="QR code of the listener link" />
        <Copyable
          label="Listener link"
          text={room.listenUrl}
          help={room.hasPassphrase ? 'They will need the passphrase too.' : undefined}
        />
        <Reach />
        <a href={api.url(`r/${room.id}/screen`)} target="_blank" rel="noopener">
          Open the projector view
        </a>
      </Card>
      <LinkCard
        kind="guest"
        title="Invite guests to speak"
        exists={room.hasGuestLink}
        gives="With the guest link, up to six people at once can read or pray from their own phones."
      />
    </>
  );
}
