import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import type { AppointmentJson, RoomJson } from '../../../src/contract/answers/rooms.ts';
import { type ChoiceFields, ChoiceSelect } from '../choices.tsx';
import { useStudio } from '../context.ts';
import { Card, Confirm } from '../controls.tsx';
import { useResource } from '../hooks.ts';
import { link } from '../place.ts';
import { PlayNow } from '../play-now.tsx';

export function StartSession(): VNode {
  const { api, room, isAdmin } = useStudio();
  const firstTrack = useResource<TrackJson[]>(api, `api/tracks?limit=1${isAdmin ? '' : `&room=${room.id}`}`, 10).value;
  const [choice, setChoice] = useState<ChoiceFields>();
  return (
    <Card title="Or play something prepared">
      {firstTrack?.length === 0 ? (
        <a href={link('library')}>Add songs and readings to the library</a>
      ) : (
        <div class="row">
          <ChoiceSelect label="A service or a track" choice={choice} onChoose={setChoice} />
          <PlayNow choice={choice} />
        </div>
      )}
    </Card>
  );
}

/** A scheduled session that fell due while something else was on. */
export function Due({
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
export function Refused(): VNode {
  const { roomPath, act } = useStudio();
  const makeWay = async (): Promise<unknown> =>
    (await act('POST', `${roomPath}/end`)) && act('POST', `${roomPath}/reopen`);
  return (
    <div class="offer">
      <p role="alert">OBS or other equipment tried to go live. End this session first, then start streaming again.</p>
      <Confirm label="Make way for it" question="The session stops for everyone." onConfirm={makeWay} />
    </div>
  );
}

export function SessionControls({ session }: { session: NonNullable<RoomJson['session']> }): VNode {
  const { roomPath, act } = useStudio();
  const [dragged, setDragged] = useState<number>();
  const { title, items, seconds, playing } = session;
  const position = dragged ?? session.position;
  const current = items.filter(({ start }) => start <= position).length - 1;
  const command = (body: object): Promise<unknown> => act('PUT', `${roomPath}/session`, body);
  return (
    <Card title={title}>
      <div class="field">
        <input
          type="range"
          aria-label="Position"
          aria-valuetext={clockFace(position)}
          min={0}
          max={Math.floor(seconds)}
          value={Math.floor(position)}
          onInput={({ currentTarget }) => setDragged(Number(currentTarget.value))}
          onChange={({ currentTarget }) =>
            command({ position: Number(currentTarget.value) }).then(() => setDragged(undefined))
          }
        />
        <p class="help">
          {clockFace(position)} of {clockFace(seconds)}
        </p>
      </div>
      <div class="row transport">
        <button type="button" onClick={() => command({ skip: 'previous' })}>
          Back
        </button>
        <button type="button" class="primary" onClick={() => command({ playing: !playing })}>
          {playing ? 'Pause' : 'Play'}
        </button>
        <button type="button" onClick={() => command({ skip: 'next' })}>
          Next
        </button>
      </div>
      <ol class="list">
        {items.map((item, index) => (
          <li key={index}>
            <button
              type="button"
              class="verse-choice"
              aria-current={index === current}
              onClick={() => command({ position: item.start })}
            >
              <span dir="auto">{item.title}</span> <span class="help">{clockFace(item.seconds)}</span>
            </button>
          </li>
        ))}
      </ol>
      <Confirm
        label="End the session"
        question="It stops for everyone."
        onConfirm={() => act('POST', `${roomPath}/end`)}
      />
    </Card>
  );
}
