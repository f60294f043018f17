import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { MAX_BACKLOG_SECONDS } from '../../../src/contract/backlog.ts';
import { wakeScreenInTap } from '../../shared/screen-awake.ts';
import { Headphones, MicrophoneCheck } from '../audio/microphone-check.tsx';
import { SingingOptions } from '../audio/singing.tsx';
import type { SpeakerAudio } from '../audio/voice.ts';
import { CircleDesk } from '../circle/circle-desk.tsx';
import { useStudio } from '../context.ts';
import { Card, Confirm, Warnings } from '../controls.tsx';
import { DeskCard, deskWarnings } from '../desk/desk.tsx';
import { useDesk } from '../desk/desk-socket.ts';
import { CueControls } from '../leading/cue-controls.tsx';
import { RecordingOffer } from '../past/recording-offer.tsx';
import { PrayerDesk } from '../prayers/prayer-desk.tsx';
import { Invite, Listeners } from './listeners.tsx';
import { MusicCard } from './music.tsx';
import { DueSession, RefusedDuringSession, SessionControls, StartSession } from './session.tsx';
import { Upcoming } from './upcoming.tsx';
import { Verses } from './verses.tsx';

const RECONNECTING =
  'Your voice is not getting through. Trying again by itself… ' +
  `Carry on: up to ${MAX_BACKLOG_SECONDS} seconds of it is kept, and will be heard.`;

interface SpeakProps {
  voice: SpeakerAudio;
  desk: DeskJson | undefined;
  onPausedToSpeak(): void;
}

function Speak({ voice, desk, onPausedToSpeak }: SpeakProps): VNode {
  const { room, roomPath, act } = useStudio();
  const { state } = voice.uplink;
  // With nothing connected or cued, only a backlog keeps a host on.
  const isBacklogPlaying = room.hostOn && !desk?.sources.guest && !desk?.cue?.playing;
  const openMicrophone = async (): Promise<boolean> => {
    wakeScreenInTap();
    if (!voice.microphone.stream) await voice.microphone.open();
    return Boolean(voice.microphone.stream);
  };
  const pauseAndSpeak = async (): Promise<void> => {
    if (!(await openMicrophone()) || !(await act('POST', `${roomPath}/speak`))) return;
    onPausedToSpeak();
    await voice.start();
  };
  const goLive = async (): Promise<void> => {
    if (!(await openMicrophone())) return;
    if (room.session) await act('POST', `${roomPath}/end`);
    if (await act('POST', `${roomPath}/reopen`)) await voice.start();
  };
  return (
    <Card title={desk ? 'Your microphone' : 'Speak to your group'}>
      {!desk && <p class="help">No one hears you until you go live.</p>}
      {desk && !desk.sources.voice && state === 'off' && (
        <p class="help">
          Your microphone is off, and the broadcast goes on. To speak again, go live.
          {isBacklogPlaying && ' Listeners are still hearing what was already said.'}
        </p>
      )}
      <MicrophoneCheck microphone={voice.microphone} />
      {state === 'off' && room.session && (
        <button type="button" onClick={pauseAndSpeak}>
          Pause and speak
        </button>
      )}
      {state === 'off' && room.session && (
        <Confirm
          label="End the session and go live"
          question={`“${room.session.title}” stops for everyone, and they hear you instead.`}
          onConfirm={goLive}
        />
      )}
      {state === 'off' && !room.session && (
        <button type="button" class={desk?.sources.voice ? '' : 'primary large'} onClick={goLive}>
          Go live
        </button>
      )}
      {state !== 'off' && (
        <button type="button" onClick={voice.stop}>
          {state === 'connecting' ? 'Connecting… Cancel' : 'Turn my microphone off'}{' '}
        </button>
      )}
      {voice.microphone.stream && <SingingOptions voice={voice} />}
    </Card>
  );
}

/** OBS reconnects by itself, so it is kept out after an end. The host may have meant to start again. */
function RefusedAfterEnd(): VNode {
  const { roomPath, act } = useStudio();
  return (
    <div class="offer">
      <p role="alert">
        OBS or other equipment is trying to go live. It is kept out, as you have just ended the broadcast.
      </p>
      <button type="button" onClick={() => act('POST', `${roomPath}/reopen`)}>
        Let it in
      </button>
    </div>
  );
}

/** What is on now. Off air it has one step, going live; on air it is the desk. */
export function LiveScreen({ voice }: { voice: SpeakerAudio }): VNode {
  const { room, roomPath, act } = useStudio();
  const desk = useDesk();
  // A finding such as mains hum can hold for a whole service, and must not cover a phone's controls for that long.
  const [read, setRead] = useState<readonly string[]>([]);
  const standing = desk?.warnings ?? [];
  const noted = standing.filter((text) => read.includes(text));
  if (noted.length < read.length) setRead(noted);
  const alarms = desk ? deskWarnings(desk).filter((text) => text && !noted.includes(text)) : [];
  const [hasPausedToSpeak, setPausedToSpeak] = useState(false);
  const isInterlude = hasPausedToSpeak && voice.uplink.state !== 'off' && desk?.cue?.playing === false;
  // Once the host has moved on in any other way, the microphone is theirs to turn off.
  const hasMovedOn = desk !== undefined && (!desk.cue || desk.cue.playing || desk.cue.waiting);
  if (hasPausedToSpeak && hasMovedOn) setPausedToSpeak(false);
  const carryOn = (): void => void voice.stop();
  const end = async (): Promise<void> => {
    await voice.stop();
    await act('POST', `${roomPath}/finish`);
  };
  const verses = (desk || room.session) && <Verses playing={room.session ?? desk?.cue ?? null} />;
  const unsent = voice.uplink.state === 'off' && voice.uplink.isSending && 'Sending the last of what you said…';
  const lost = voice.uplink.state === 'reconnecting' && RECONNECTING;
  return (
    <>
      {room.due && <DueSession appointment={room.due} onStart={voice.stop} />}
      {room.session?.publisherRefused && <RefusedDuringSession />}
      {room.publisherRefused && <RefusedAfterEnd />}
      <Upcoming />
      <RecordingOffer isBroadcasting={desk !== undefined} />
      <div class="columns">
        <div>
          {room.session && <SessionControls session={room.session} />}
          {desk?.cue && (
            <CueControls
              cue={desk.cue}
              hasSpeaker={Boolean(desk.sources.voice ?? desk.sources.guest)}
              onSpeak={() => voice.start()}
              onCarryOn={isInterlude ? carryOn : undefined}
            />
          )}
          {desk?.cue?.waiting && verses}
          {desk && (
            <DeskCard desk={desk} monitor={voice.monitor} noted={noted} isCutOff={Boolean(lost || unsent)}>
              <Headphones monitor={voice.monitor} label="Hear the music and your guests" />
              {room.isEnding ? (
                <div class="offer">
                  <p role="alert">
                    The connection is holding back the last words. The broadcast ends once they have been heard.
                  </p>
                  <Confirm
                    label="End it now"
                    question="The last words are never heard."
                    onConfirm={() => act('POST', `${roomPath}/end`)}
                  />
                </div>
              ) : (
                <Confirm
                  label="End the broadcast"
                  question="Listeners hear the rest of what was said, and then it fades out for everyone."
                  onConfirm={end}
                />
              )}
            </DeskCard>
          )}
          <Speak voice={voice} desk={desk} onPausedToSpeak={() => setPausedToSpeak(true)} />
          {!desk && !room.session && <StartSession />}
        </div>
        <div>
          {desk && <MusicCard />}
          {!desk?.cue?.waiting && verses}
          {(desk || room.session || room.listeners > 0) && <Listeners />}
          <CircleDesk monitor={voice.monitor} />
          <PrayerDesk />
          <Invite />
        </div>
      </div>
      <div class="alarms">
        <Warnings of={[lost, unsent, voice.uplink.refusal, voice.uplink.loss, ...alarms]} />
        {standing.length > noted.length && (
          <button type="button" onClick={() => setRead([...new Set(standing)])}>
            Got it
          </button>
        )}
      </div>
    </>
  );
}
