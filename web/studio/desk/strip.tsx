import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeskJson } from '../../../src/contract/answers/rooms.ts';
import { Meter } from '../audio/meter.tsx';
import { useStudio } from '../context.ts';
import { useLatest } from '../hooks.ts';

type Setting = { level: number; muted: boolean };

/**
 * For this long after a touch, a fader shows where the hand put it, and not the older level that the server still
 * reports.
 */
const IN_HAND_MS = 1500;

interface StripProps {
  label: string;
  /** One of the desk's own channels, or the number of a guest. */
  target: keyof DeskJson['channels'] | number;
  channel: DeskJson['channels']['voice'];
  note?: string;
  children?: ComponentChildren;
}

/** A meter, a fader and a mute. */
export function Strip({ label, target, channel, note, children }: StripProps): VNode {
  const { api, roomPath, report } = useStudio();
  const [touched, setTouched] = useState<Setting & { at: number }>();
  const send = useLatest((setting: Setting) => {
    const [path, body] = typeof target === 'number' ? [`/guests/${target}`, setting] : ['', { [target]: setting }];
    return api.call('PATCH', `${roomPath}/desk${path}`, body).catch(report);
  });
  const { level, muted } = touched && performance.now() < touched.at + IN_HAND_MS ? touched : channel;
  const set = (setting: Setting): void => {
    setTouched({ ...setting, at: performance.now() });
    send(setting);
  };
  return (
    <div class="strip">
      <p>
        <strong>
          <bdi>{label}</bdi>
        </strong>{' '}
        <span class="help">{muted ? 'Muted' : note}</span>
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
      {children && <p>{children}</p>}
    </div>
  );
}
