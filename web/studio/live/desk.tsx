import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { useLatest } from '../hooks.ts';
import { Meter } from './meter.tsx';
import { SoundChoice } from './sound-choice.tsx';
import { backlogInWords, type DeskSpeaker, shownBacklog, sourceStatus } from './source-status.ts';

type Name = keyof DeskJson['channels'];
type Setting = { level: number; muted: boolean };

const LABELS: Record<Name, string> = { voice: 'Voice', guest: 'Guest', programme: 'Song', background: 'Background' };
const SPEAKERS: readonly DeskSpeaker[] = ['voice', 'guest'];
const SILENT_AFTER_SECONDS = 20;
/**
 * For this long after a touch, a fader shows where the hand put it, and not the older level that the server still
 * reports.
 */
const IN_HAND_MS = 1500;

export function deskWarnings({ sources: { voice, guest }, channels, cue, warnings }: DeskJson): (string | false)[] {
  const isOtherSound = cue !== null || (guest !== null && guest.quietSeconds < SILENT_AFTER_SECONDS);
  const isSilent = voice !== null && voice.quietSeconds >= SILENT_AFTER_SECONDS && !channels.voice.muted;
  return [
    ...warnings,
    voice?.health === 'stalled' && 'No sound is arriving from the microphone. The music plays on.',
    isSilent &&
      !isOtherSound &&
      'The microphone has been silent for a while. If you are speaking, check that it is on.',
    voice?.quietSeconds === 0 && channels.voice.muted && 'The voice is muted, so no one hears what is being said.',
    voice?.clipping === true && 'The voice is too loud, and distorts. Move back from the microphone, or turn it down.',
    guest?.clipping === true && 'Your guest is too loud, and distorts. Ask them to move back from the microphone.',
  ];
}

function Strip({ name, channel, note }: { name: Name; channel: DeskJson['channels'][Name]; note?: string }): VNode {
  const { api, roomPath, report } = useStudio();
  const [touched, setTouched] = useState<Setting & { at: number }>();
  const send = useLatest((setting: Setting) =>
    api.call('PATCH', `${roomPath}/desk`, { [name]: setting }).catch(report),
  );
  const { level, muted } = touched && performance.now() < touched.at + IN_HAND_MS ? touched : channel;
  const set = (setting: Setting): void => {
    setTouched({ ...setting, at: performance.now() });
    send(setting);
  };
  const label = LABELS[name];
  return (
    <div class="strip">
      <p>
        <strong>{label}</strong> <span class="help">{muted ? 'Muted' : note}</span>
      </p>
      <Meter label={`${label} level`} peak={channel.peak} />
      <input
        type="range"
        aria-label={`${label} fader`}
        min={0}
        max={100}
        step={2}
        value={Math.round(level * 100)}
        onInput={({ currentTarget }) => set({ muted, level: Number(currentTarget.value) / 100 })}
      />
      <button type="button" aria-pressed={muted} onClick={() => set({ level, muted: !muted })}>
        Mute<span class="unseen"> {label}</span>
      </button>
    </div>
  );
}

interface DeskCardProps {
  desk: DeskJson;
  /** Warnings that the host has read, and that still hold. */
  noted: readonly string[];
  /** This page's own microphone is not getting through, so the server's last word on it is stale. */
  isCutOff: boolean;
  children: ComponentChildren;
}

/** What comes and goes is below the faders, so that they never move under a finger. */
export function DeskCard({ desk, noted, isCutOff, children }: DeskCardProps): VNode {
  const { room } = useStudio();
  const { channels, sources, recording } = desk;
  const backlogs = useRef({ voice: 0, guest: 0 }).current;
  for (const speaker of SPEAKERS) backlogs[speaker] = shownBacklog(sources[speaker], backlogs[speaker]);
  const statusOf = (speaker: DeskSpeaker): string =>
    sourceStatus(speaker, sources[speaker], backlogs[speaker], deskWarnings(desk));
  return (
    <Card title="The desk">
      {recording && <p class="help">Recording. It will be in the library afterwards.</p>}
      <Strip name="voice" channel={channels.voice} note={isCutOff ? 'Waiting for the connection' : statusOf('voice')} />
      {(room.hasGuestLink || sources.guest) && <Strip name="guest" channel={channels.guest} note={statusOf('guest')} />}
      <Strip name="programme" channel={channels.programme} />
      <Strip name="background" channel={channels.background} />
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
