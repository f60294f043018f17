import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import type { RoomJson } from '../../../src/contract/answers/rooms.ts';

type Playback = Pick<NonNullable<RoomJson['session']>, 'items' | 'seconds' | 'position' | 'playing'>;
export type SendCommand = (command: {
  playing?: boolean;
  position?: number;
  skip?: 'next' | 'previous';
}) => Promise<unknown>;

interface TransportProps {
  playback: Playback;
  command: SendCommand;
}

export function SeekBar({ playback, command }: TransportProps): VNode {
  const [dragged, setDragged] = useState<number>();
  const position = dragged ?? playback.position;
  return (
    <div class="field">
      <input
        type="range"
        aria-label="Position"
        aria-valuetext={clockFace(position)}
        min={0}
        max={Math.floor(playback.seconds)}
        value={Math.floor(position)}
        onInput={({ currentTarget }) => setDragged(Number(currentTarget.value))}
        onChange={({ currentTarget }) =>
          command({ position: Number(currentTarget.value) }).then(() => setDragged(undefined))
        }
      />
      <p class="help">
        {clockFace(position)} of {clockFace(playback.seconds)}
      </p>
    </div>
  );
}

/** `playLabel` is what the middle button says while it is paused. */
export function TransportButtons({
  playback: { playing },
  command,
  playLabel = 'Play',
}: TransportProps & { playLabel?: string }): VNode {
  return (
    <div class="row transport">
      <button type="button" onClick={() => command({ skip: 'previous' })}>
        Back
      </button>
      <button type="button" class="primary" onClick={() => command({ playing: !playing })}>
        {playing ? 'Pause' : playLabel}
      </button>
      <button type="button" onClick={() => command({ skip: 'next' })}>
        Next
      </button>
    </div>
  );
}

/** Pressing an item goes to it. With `marksLive`, a live item says so in place of its length. */
export function OrderOfService({
  playback: { items, position },
  command,
  marksLive = false,
}: TransportProps & { marksLive?: boolean }): VNode {
  const current = Math.max(0, items.filter(({ start }) => start <= position).length - 1);
  return (
    <ol class="list">
      {items.map(({ title, start, seconds, live }, index) => (
        <li key={index}>
          <button
            type="button"
            class="verse-choice"
            aria-current={index === current}
            onClick={() => command({ position: start })}
          >
            <span dir="auto">{title}</span> <span class="help">{marksLive && live ? 'Live' : clockFace(seconds)}</span>
          </button>
        </li>
      ))}
    </ol>
  );
}
