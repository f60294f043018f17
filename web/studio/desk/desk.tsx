import type { ComponentChildren, VNode } from 'preact';
import { useRef } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import type { HeadphoneMonitor } from '../audio/monitor.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { GuestStrip, guestLoudnessWarning, HearGuestsOffer } from './guest-strip.tsx';
import { SoundChoice } from './sound-choice.tsx';
import { backlogInWords, type DeskSpeaker, shownBacklog, sourceStatus } from './source-status.ts';
import { Strip } from './strip.tsx';

const SPEAKERS: readonly DeskSpeaker[] = ['voice', 'guest'];
const SILENT_AFTER_SECONDS = 20;

export function deskWarnings({ sources: { voice }, guests, channels, cue, warnings }: DeskJson): (string | false)[] {
  const isOtherSound =
    cue !== null || guests.some(({ source }) => source && source.quietSeconds < SILENT_AFTER_SECONDS);
  const isSilent = voice !== null && voice.quietSeconds >= SILENT_AFTER_SECONDS && !channels.voice.muted;
  return [
    ...warnings,
    voice?.health === 'stalled' && 'No sound is arriving from the microphone. The music plays on.',
    isSilent &&
      !isOtherSound &&
      'The microphone has been silent for a while. If you are speaking, check that it is on.',
    voice?.quietSeconds === 0 && channels.voice.muted && 'The voice is muted, so no one hears what is being said.',
    voice?.clipping === true && 'The voice is too loud, and distorts. Move back from the microphone, or turn it down.',
    ...guests.map((guest) => guestLoudnessWarning(guest, guests.length)),
  ];
}

interface DeskCardProps {
  desk: DeskJson;
  monitor: HeadphoneMonitor;
  /** Warnings that the host has read, and that still hold. */
  noted: readonly string[];
  /** This page's own microphone is not getting through, so the server's last word on it is stale. */
  isCutOff: boolean;
  children: ComponentChildren;
}

/** What comes and goes is below the faders, so that they never move under a finger. */
export function DeskCard({ desk, monitor, noted, isCutOff, children }: DeskCardProps): VNode {
  const { room } = useStudio();
  const { channels, sources, guests, recording } = desk;
  const backlogs = useRef({ voice: 0, guest: 0 }).current;
  for (const speaker of SPEAKERS) backlogs[speaker] = shownBacklog(sources[speaker], backlogs[speaker]);
  const voiceStatus = sourceStatus('voice', sources.voice, backlogs.voice, deskWarnings(desk));
  return (
    <Card title="The desk">
      {recording && <p class="help">Recording. It will be in the library afterwards.</p>}
      <Strip
        label="Voice"
        target="voice"
        channel={channels.voice}
        note={isCutOff ? 'Waiting for the connection' : voiceStatus}
      />
      <Strip label="Song" target="programme" channel={channels.programme} />
      <Strip label="Background" target="background" channel={channels.background} />
      {(room.hasGuestLink || guests.length > 0) && (
        <Strip
          label="All guests"
          target="guest"
          channel={channels.guest}
          note={sources.guest ? undefined : 'Not connected'}
        />
      )}
      {guests.map((guest) => (
        <GuestStrip key={guest.id} guest={guest} desk={desk} />
      ))}
      {sources.guest && <HearGuestsOffer monitor={monitor} />}
      {SPEAKERS.map((speaker) => {
        const source = sources[speaker];
        if (!source || backlogs[speaker] === 0) return null;
        return (
          <p key={speaker} class="offer">
            {backlogInWords(speaker, source, backlogs[speaker])}
          </p>
        );
      })}
      {noted.map((text) => (
        <p key={text} class="help warning">
          {text}
        </p>
      ))}
      <SoundChoice source={sources.voice} />
      {children}
    </Card>
  );
}
