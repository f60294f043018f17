import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/rooms.ts';
import type { SpeakerAudio } from '../audio/voice.ts';
import { useStudio } from '../context.ts';
import { Card, Confirm, Warnings } from '../controls.tsx';
import { openFeed } from '../feed.ts';
import { DeskCard, deskWarnings } from './desk.tsx';
import { Invite, Listeners } from './listeners.tsx';
import { Headphones, MicrophoneCheck } from './microphone.tsx';
import { MusicCard } from './music.tsx';
import { Due, Refused, SessionControls, StartSession } from './session.tsx';
import { Verses } from './verses.tsx';

/** The desk, while a host has a broadcast on. */
function useDesk(): DeskJson | undefined {
  const { api, roomPath } = useStudio();
  const [json, setJson] = useState('null');
  useEffect(() => openFeed(api, `${roomPath}/meters`, setJson), [api, roomPath]);
  const desk: DeskJson | null = JSON.parse(json);
  return desk?.hosted ? desk : undefined;
}

function Speak({ voice, desk }: { voice: SpeakerAudio; desk: DeskJson | undefined }): VNode {
  const { room, roomPath, act } = useStudio();
  const { state } = voice.uplink;
  const goLive = async (): Promise<void> => {
    if (!voice.microphone.stream) await voice.microphone.open();
    if (!voice.microphone.stream) return;
    if (room.session) await act('POST', `${roomPath}/end`);
    if (await act('POST', `${roomPath}/reopen`)) await voice.start();
  };
  const label = room.session ? 'End the session and go live' : 'Go live';
  return (
    <Card title={desk ? 'Your microphone' : 'Speak to your group'}>
      {!desk && <p class="help">No one hears you until you go live.</p>}
      <MicrophoneCheck microphone={voice.microphone} />
      {state === 'off' && (
        <button type="button" class={room.session || desk?.sources.voice ? '' : 'primary large'} onClick={goLive}>
          {label}
        </button>
      )}
      {state !== 'off' && (
        <button type="button" onClick={voice.stop}>
          {state === 'connecting' ? 'Connecting… Cancel' : 'Turn my microphone off'}
        </button>
      )}
    </Card>
  );
}

/** What is on now. Off air it has one step, going live; on air it is the desk. */
export function Live({ voice }: { voice: SpeakerAudio }): VNode {
  const { room, roomPath, act } = useStudio();
  const desk = useDesk();
  const end = (): void => {
    voice.stop();
    void act('POST', `${roomPath}/end`);
  };
  const lost = voice.uplink.state === 'reconnecting' && 'Your voice is not getting through. Trying again by itself…';
  return (
    <>
      {room.due && <Due appointment={room.due} onStart={voice.stop} />}
      {room.session?.publisherRefused && <Refused />}
      <div class="columns">
        <div>
          {room.session && <SessionControls session={room.session} />}
          {desk && (
            <DeskCard desk={desk}>
              <Headphones monitor={voice.monitor} hears="the music and your guest" />
              <Confirm label="End the broadcast" question="It fades out for everyone." onConfirm={end} />
            </DeskCard>
          )}
          <Speak voice={voice} desk={desk} />
          {!desk && !room.session && <StartSession />}
        </div>
        <div>
          {desk && <MusicCard cue={desk.cue} />}
          {(desk || room.session) && <Verses playing={room.session ?? desk?.cue ?? null} />}
          {(desk || room.session || room.listeners > 0) && <Listeners />}
          <Invite />
        </div>
      </div>
      <div class="alarms">
        <Warnings of={[lost, voice.uplink.refusal, ...(desk ? deskWarnings(desk) : [])]} />
      </div>
    </>
  );
}
