import type { VNode } from 'preact';
import { MAX_PRAYERS_KEPT, MAX_PRAYERS_SHOWN, type PrayerJson } from '../../../src/sync/protocol/prayers.ts';
import { useStudio } from '../context.ts';
import { Card, Confirm, Toggle } from '../controls.tsx';
import { PrintSheetButton } from '../details/print.tsx';
import { useResource } from '../hooks.ts';
import { AmensCard } from './amens.tsx';
import './prayer-desk.css';

const POLL_SECONDS = 2;

function Byline({ prayer: { name, sentAt, share } }: { prayer: PrayerJson }): VNode {
  return (
    <p class="help">
      <bdi>{name ?? 'No name given'}</bdi>,{' '}
      {new Date(sentAt).toLocaleDateString('en', { month: 'long', day: 'numeric' })}
      {!share && <strong> · For you alone: do not read it out</strong>}
    </p>
  );
}

function PrayerSheet({ roomName, prayers }: { roomName: string; prayers: readonly PrayerJson[] }): VNode {
  return (
    <>
      <h1>
        Prayer requests: <bdi>{roomName}</bdi>
      </h1>
      {prayers.map((prayer) => (
        <div key={prayer.id} class="verse">
          <p dir="auto">{prayer.text}</p>
          <Byline prayer={prayer} />
        </div>
      ))}
    </>
  );
}

interface RequestProps {
  prayer: PrayerJson;
  canShow: boolean;
  send(method: string, body?: object): void;
}

function RequestRow({ prayer, canShow, send }: RequestProps): VNode {
  const { text, share, shown, done, praying } = prayer;
  return (
    <li class={done ? 'done' : undefined}>
      <p dir="auto">{text}</p>
      <Byline prayer={prayer} />
      {(shown || praying > 0) && (
        <p class="good">
          {[shown && 'On the screens', praying > 0 && `${praying} praying`].filter(Boolean).join(' · ')}
        </p>
      )}
      <div class="row">
        {share && canShow && (
          <button type="button" onClick={() => send('PATCH', { shown: !shown })}>
            {shown ? 'Take down' : 'Show'}
          </button>
        )}
        <Toggle label="Prayed for" on={done} onToggle={(on) => send('PATCH', { done: on })} />
        <Confirm
          label="Delete"
          question="It is gone for good, and from every screen."
          onConfirm={() => send('DELETE')}
        />
      </div>
    </li>
  );
}

function Requests(): VNode | null {
  const { api, room, roomPath, act } = useStudio();
  const path = `${roomPath}/prayers`;
  const isOn = room.prayers === 'on';
  // With requests turned off none can come, but those from before are still the host's to read and delete.
  const { value: prayers = [], fault, reload } = useResource<PrayerJson[]>(api, path, isOn ? POLL_SECONDS : undefined);
  if (!isOn && prayers.length === 0) return null;
  const send = (method: string, to: string, body?: object): void => void act(method, to, body).then(reload);
  const waiting = prayers.filter(({ done }) => !done);
  const canShow = isOn && room.state !== 'idle';
  return (
    <Card title="Prayer requests">
      <p class="help" role="status">
        {fault ??
          (prayers.length === 0 ? 'None yet. Listeners send them from their page.' : `${waiting.length} to pray for.`)}
      </p>
      {prayers.length >= MAX_PRAYERS_KEPT && (
        <p class="warning">The list is full, so listeners cannot send more. Delete some.</p>
      )}
      {prayers.length > 0 && (
        <>
          {/* Oldest first, so that a new request never moves the button that the host is about to press. */}
          <ul class="prayer-requests">
            {prayers.map((prayer) => (
              <RequestRow
                key={prayer.id}
                prayer={prayer}
                canShow={canShow}
                send={(method, body) => send(method, `${path}/${prayer.id}`, body)}
              />
            ))}
          </ul>
          <p class="help">
            During a service, up to {MAX_PRAYERS_SHOWN} can be on the screens at once. Each is deleted after 30 days.
          </p>
          <div class="row">
            {waiting.length > 0 && (
              <PrintSheetButton
                version={waiting.map(({ id }) => id).join()}
                makeSheet={async () => <PrayerSheet roomName={room.name} prayers={waiting} />}
              />
            )}
            <Confirm
              label="Delete all"
              question="Every request goes for good, even those not yet prayed for."
              onConfirm={() => send('DELETE', path)}
            />
          </div>
        </>
      )}
    </Card>
  );
}

/** What the congregation sends the host. */
export function PrayerDesk(): VNode {
  return (
    <>
      <Requests />
      <AmensCard />
    </>
  );
}
