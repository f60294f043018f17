import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { useStudio } from '../context.ts';
import { Card } from '../controls.tsx';
import { useLatest } from '../hooks.ts';
import { Meter } from './meter.tsx';

type Name = keyof DeskJson['channels'];
type Setting = { level: number; muted: boolean };

const LABELS: Record<Name, string> = { voice: 'Voice', guest: 'Guest', programme: 'Song', background: 'Background' };
const HEALTH = { good: 'Connection good', uneven: 'Connection uneven', stalled: 'Nothing arriving' };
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

export function DeskCard({ desk, children }: { desk: DeskJson; children: ComponentChildren }): VNode {
  const { room } = useStudio();
  const { channels, sources, recording } = desk;
  const healthOf = (source: DeskJson['sources']['voice']): string => (source ? HEALTH[source.health] : 'Not connected');
  return (
    <Card title="The desk">
      {recording && <p class="help">Recording. It will be in the library afterwards.</p>}
      <Strip name="voice" channel={channels.voice} note={healthOf(sources.voice)} />
      {(room.hasGuestLink || sources.guest) && (
        <Strip name="guest" channel={channels.guest} note={healthOf(sources.guest)} />
      )}
      <Strip name="programme" channel={channels.programme} />
      <Strip name="background" channel={channels.background} />
      {children}
    </Card>
  );
}
