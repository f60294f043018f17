import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { clockFace } from '../../src/base/text/clock-face.ts';
import type { Listener } from './listener.ts';

const STEP_SECONDS = 30;

/** The button by which a listener who has gone back, or fallen behind, returns to the group. */
export function Rejoin({ listener }: { listener: Listener }): VNode | null {
  if (!listener.canRejoin) return null;
  return (
    <button type="button" class="enter" onClick={() => listener.goBack(0)}>
      Rejoin the others
    </button>
  );
}

/** For a latecomer, or someone who was called away. It is folded away, so that no one leaves the group by a slip. */
export function GoBack({ listener }: { listener: Listener }): VNode | null {
  const { behind, reach } = listener;
  const [dragged, setDragged] = useState<number>();
  if (reach === 0) return null;
  const back = dragged ?? behind;
  const place = back === 0 ? 'with everyone' : `${clockFace(back)} back`;
  return (
    <details class="card go-back">
      <summary>Hear something again</summary>
      <button type="button" onClick={() => listener.goBack(behind + STEP_SECONDS)}>
        Back {STEP_SECONDS} seconds
      </button>
      <button type="button" onClick={() => listener.goBack(reach)}>
        From the beginning
      </button>
      <label for="place">
        Your place: <strong>{place}</strong>
      </label>
      <input
        id="place"
        type="range"
        min={-Math.ceil(reach / 10) * 10}
        max={0}
        step={10}
        value={-back}
        aria-valuetext={place}
        onInput={({ currentTarget }) => setDragged(Math.min(reach, -Number(currentTarget.value)))}
        onChange={({ currentTarget }) => {
          setDragged(undefined);
          listener.goBack(-Number(currentTarget.value));
        }}
      />
    </details>
  );
}
