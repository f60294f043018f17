import type { VNode } from 'preact';
import type { RoomJson } from '../../../src/contract/answers/rooms.ts';
import { LANGUAGE_NAMES, LANGUAGES, languageOf } from '../../../src/contract/languages.ts';
import { AttendanceCard } from '../attendance/attendance-card.tsx';
import { useStudio } from '../context.ts';
import { Card, CommitInput, Confirm, Copyable, Field, Form, Select, Toggle } from '../controls.tsx';
import { SoundChoice } from '../desk/sound-choice.tsx';
import { BackgroundSelect } from '../lists/selects.tsx';
import { roomLink } from '../place.ts';
import { graceInWords } from '../shell/air-status.ts';
import { LinkCard, Passphrase } from './access.tsx';
import { DelayChoice } from './delay.tsx';
import { DiskCard } from './disk.tsx';
import { EmbedCard } from './embed.tsx';
import { InputsCard } from './inputs.tsx';
import { OutputsCard } from './outputs.tsx';
import { PictureSettings } from './picture.tsx';
import { PodcastCard } from './podcast.tsx';
import { RecordingSettings } from './recordings.tsx';
import { SongsCard } from './songs.tsx';
import { StorageCard } from './storage.tsx';

function Settings(): VNode {
  const { room, roomPath, act } = useStudio();
  const change = (changes: Partial<RoomJson>): unknown => act('PATCH', roomPath, changes);
  return (
    <Card title="This room">
      <CommitInput label="Name" value={room.name} onCommit={(name) => change({ name })} />
      <BackgroundSelect value={room.background} onChoose={(background) => change({ background })} />
      <Toggle
        label="Play the music to those who come early"
        on={room.waitingMusic}
        onToggle={(waitingMusic) => change({ waitingMusic })}
      />
      <Select
        label="Language, if a listener’s own is not offered"
        value={room.language}
        onChoose={(tag) => change({ language: languageOf(tag) })}
      >
        {LANGUAGES.map((tag) => (
          <option key={tag} value={tag} lang={tag}>
            {LANGUAGE_NAMES[tag]}
          </option>
        ))}
      </Select>
      <Toggle label="List this room on the home page" on={room.listed} onToggle={(listed) => change({ listed })} />
      <Toggle
        label="Let listeners ask for prayer"
        on={room.prayers === 'on'}
        onToggle={(on) => change({ prayers: on ? 'on' : 'off' })}
      />
      <SoundChoice />
      <DelayChoice />
      <PictureSettings />
      <Toggle
        label="Offer lighter sound to apps such as VLC too (the listening page always has it)"
        on={room.lowBitrateAudio}
        onToggle={(lowBitrateAudio) => change({ lowBitrateAudio })}
      />
    </Card>
  );
}

function Equipment(): VNode {
  const { room, roomPath, act } = useStudio();
  return (
    <details class="card">
      <summary>OBS and other players</summary>
      <Copyable label="Server" text={room.rtmpUrl.slice(0, room.rtmpUrl.lastIndexOf('/'))} />
      <Copyable label="Stream key" text={room.streamKey} help="Anyone with this key can speak to the room." />
      <Confirm
        label="Replace the key"
        question="The old key stops working at once, in OBS and in any other equipment that has it."
        onConfirm={() => act('POST', `${roomPath}/key`)}
      />
      <Copyable
        label="Link for a player"
        text={room.hlsUrl}
        help="For VLC or a smart speaker. It needs no passphrase."
      />
    </details>
  );
}

interface RoomScreenProps {
  rooms: readonly RoomJson[];
  /** Whether this tab's microphone is on air, which signing out would end. */
  isLive: boolean;
  onSignOut(): void;
}

function Rooms({ rooms, isLive, onSignOut }: RoomScreenProps): VNode {
  const { room, roomPath, isAdmin, act } = useStudio();
  const isHeldByStudio = room.state === 'broadcast' && !room.hostOn;
  const signOutQuestion = [
    'Anything that you have not saved is lost, and you will need your link to sign in again.',
    isHeldByStudio && `With no studio open, a broadcast ends ${graceInWords(room.graceSeconds)} later.`,
  ]
    .filter(Boolean)
    .join(' ');
  const create = (fields: FormData): unknown => act('POST', 'api/rooms', { name: fields.get('name') });
  return (
    <Card title="Your rooms">
      <ul class="list">
        {rooms.map(({ id, name }) => (
          <li key={id} dir="auto">
            {id === room.id ? <strong>{name}</strong> : <a href={roomLink(id)}>{name}</a>}
          </li>
        ))}
      </ul>
      {isAdmin && (
        <Form onSubmit={create}>
          <Field label="Name of a new room">
            {(id) => <input id={id} name="name" dir="auto" required maxLength={100} />}
          </Field>
          <button type="submit">Make the room</button>
        </Form>
      )}
      <div class="row">
        {isAdmin && room.id !== 'main' && (
          <Confirm
            label="Delete this room"
            question="Its links, schedule, podcast and settings go for good. Its tracks and services stay in the library."
            onConfirm={() => act('DELETE', roomPath)}
          />
        )}
        {isLive ? (
          <button type="button" disabled>
            Sign out
          </button>
        ) : (
          <Confirm label="Sign out" question={signOutQuestion} onConfirm={onSignOut} />
        )}
      </div>
    </Card>
  );
}

export function RoomScreen(props: RoomScreenProps): VNode {
  const { room, isAdmin } = useStudio();
  return (
    <div class="columns">
      <div>
        <Settings />
        <RecordingSettings />
        <Passphrase />
        <Equipment />
        <InputsCard />
        <OutputsCard />
        <PodcastCard />
        <SongsCard />
        <StorageCard />
      </div>
      <div>
        <LinkCard
          kind="guest"
          title="A guest"
          exists={room.hasGuestLink}
          gives="Lets up to six people at once read or pray from their own phones."
        />
        {isAdmin && (
          <LinkCard
            kind="host"
            title="A host"
            exists={room.hasHostLink}
            gives="Lets someone run this room, and no other."
          />
        )}
        <AttendanceCard />
        <EmbedCard />
        <DiskCard />
        <Rooms {...props} />
      </div>
    </div>
  );
}
