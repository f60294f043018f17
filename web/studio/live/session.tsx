import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import type { AppointmentJson, RoomJson } from '../../../src/contract/answers/rooms.ts';
import { useStudio } from '../context.ts';
import { Card, Confirm } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { OrderOfService, SeekBar, type SendCommand, TransportButtons } from '../leading/transport.tsx';
import { type Playable, PlayableSelect } from '../lists/selects.tsx';
import { screenLink } from '../place.ts';
import { PlayNow } from '../play-now.tsx';

export function StartSession(): VNode {
  const { api, room, isAdmin } = useStudio();
  const first = `?limit=1${isAdmin ? '' : `&room=${room.id}`}`;
  const firstTrack = useResource<TrackJson[]>(api, `api/tracks${first}`, 10).value;
  // A service of readings needs no track.
  const firstService = useResource<unknown[]>(
    api,
    firstTrack?.length === 0 ? `api/services${first}` : undefined,
    10,
  ).value;
  const [choice, setChoice] = useState<Playable>();
  return (
    <Card title="Or play something prepared">
      {firstTrack?.length === 0 && !firstService?.length ? (
        <a href={screenLink('library')}>Add songs and readings to the library</a>
      ) : (
        <div class="row">
          <PlayableSelect label="A service or a track" choice={choice} onChoose={setChoice} />
          <PlayNow choice={choice} />
        </div>
      )}
    </Card>
  );
}

/** A scheduled session that fell due while something else was on. */
export function DueSession({
  appointment: { service, track, title, position },
  onStart,
}: {
  appointment: AppointmentJson;
  onStart(): void;
}): VNode {
  const { room, roomPath, act } = useStudio();
  const start = async (): Promise<void> => {
    if (await act('PUT', `${roomPath}/session`, { service, track, position, playing: true })) onStart();
  };
  return (
    <div class="offer">
      <p role="alert">
        <strong dir="auto">{title}</strong> is due to start.
      </p>
      {room.state === 'idle' ? (
        <button type="button" class="primary" onClick={start}>
          Switch to it now
        </button>
      ) : (
        <Confirm
          label="Switch to it now"
          question={room.session ? `“${room.session.title}” stops for everyone.` : 'The broadcast ends for everyone.'}
          onConfirm={start}
        />
      )}
      <Confirm
        label="Not this time"
        question="It will not start this time. The rest of the schedule stays, and you can still play it yourself."
        onConfirm={() => act('DELETE', `${roomPath}/due`)}
      />
    </div>
  );
}

/** An encoder tried to go live during a session. */
export function RefusedDuringSession(): VNode {
  const { roomPath, act } = useStudio();
  const makeWay = async (): Promise<unknown> =>
    (await act('POST', `${roomPath}/end`)) && act('POST', `${roomPath}/reopen`);
  return (
    <div class="offer">
      <p role="alert">
        OBS or other equipment tried to go live. Pause or end this session, then start streaming again.
      </p>
      <button type="button" onClick={() => act('POST', `${roomPath}/speak`)}>
        Pause and let it in
      </button>
      <Confirm label="Make way for it" question="The session stops for everyone." onConfirm={makeWay} />
    </div>
  );
}

export function SessionControls({ session }: { session: NonNullable<RoomJson['session']> }): VNode {
  const { roomPath, act } = useStudio();
  const command: SendCommand = (body) => act('PUT', `${roomPath}/session`, body);
  const transport = { playback: session, command };
  return (
    <Card title={session.title}>
      <SeekBar {...transport} />
      <TransportButtons {...transport} />
      <OrderOfService {...transport} />
      <Confirm
        label="End the session"
        question="It stops for everyone."
        onConfirm={() => act('POST', `${roomPath}/end`)}
      />
    </Card>
  );
}
