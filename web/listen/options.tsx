import type { VNode } from 'preact';
import { LONGEST_NAME } from '../../src/sync/protocol/messages.ts';
import type { Listener } from './listener.ts';
import { MAX_NUDGE_MS } from './preferences.ts';

export function Options({ listener }: { listener: Listener }): VNode {
  const { name, nudgeMs } = listener.preferences;
  const nudge = nudgeMs === 0 ? 'none' : `${Math.abs(nudgeMs)} ms ${nudgeMs > 0 ? 'earlier' : 'later'}`;
  return (
    <details class="card">
      <summary>Your name and speaker</summary>
      <label for="name">Your name, if you would like others to see it</label>
      <input
        id="name"
        type="text"
        dir="auto"
        autocomplete="given-name"
        maxLength={LONGEST_NAME}
        defaultValue={name}
        onChange={({ currentTarget }) => listener.prefer({ name: currentTarget.value.trim() })}
      />
      <label for="nudge">
        Speaker nudge: <strong>{nudge}</strong>
      </label>
      <input
        id="nudge"
        type="range"
        min={-MAX_NUDGE_MS}
        max={MAX_NUDGE_MS}
        step={10}
        value={nudgeMs}
        aria-valuetext={nudge}
        aria-describedby="nudge-help"
        onInput={({ currentTarget }) => listener.prefer({ nudgeMs: Number(currentTarget.value) })}
      />
      <p id="nudge-help" class="help">
        A Bluetooth speaker often sounds late. Slide to the right until the echo is gone.
      </p>
    </details>
  );
}
