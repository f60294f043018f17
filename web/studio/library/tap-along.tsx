import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Card } from '../controls.tsx';
import { PreviewPlayer, previewPathOf } from './preview.tsx';

/** A tap comes about this long after the sound that prompts it. */
const REACTION_SECONDS = 0.2;
/** Taps are kept at least this far apart, because the server would join lines with the same time into one. */
const MIN_GAP_SECONDS = 0.05;
const REWIND_SECONDS = 3;

interface TapAlongProps {
  track: string;
  lines: readonly string[];
  /** The time of each line that has been tapped so far. */
  starts: readonly number[];
  onChange(starts: number[]): void;
  onSave(): void;
  onCancel(): void;
}

export function TapAlong({ track, lines, starts, onChange, onSave, onCancel }: TapAlongProps): VNode {
  const audio = useRef<HTMLAudioElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  const isDone = starts.length === lines.length;
  const last = starts[starts.length - 1] ?? -MIN_GAP_SECONDS;
  useEffect(() => {
    button.current?.focus();
    // A host who comes back to unfinished tapping carries on from the last tap.
    const resume = ({ currentTarget }: Event): void => {
      if (last > 0) (currentTarget as HTMLAudioElement).currentTime = last;
    };
    audio.current?.addEventListener('loadedmetadata', resume, { once: true });
  }, []);

  const tap = (): void =>
    onChange([...starts, Math.max(last + MIN_GAP_SECONDS, (audio.current?.currentTime ?? 0) - REACTION_SECONDS)]);
  const undo = (): void => {
    if (audio.current) audio.current.currentTime = Math.max(0, last - REWIND_SECONDS);
    onChange(starts.slice(0, -1));
    button.current?.focus();
  };
  return (
    <Card title="Tap along">
      <PreviewPlayer path={previewPathOf(track)} audio={audio} />
      <p class="help">
        {isDone
          ? 'Every line has its time.'
          : `Tap, or press Space, as line ${starts.length + 1} of ${lines.length} begins:`}
      </p>
      <p class="line coming" dir="auto" aria-live="polite">
        {lines[starts.length]}
      </p>
      <button ref={button} type="button" class="primary large" onClick={() => (isDone ? onSave() : tap())}>
        {isDone ? 'Save the times' : 'Now'}
      </button>
      <div class="row">
        <button type="button" disabled={starts.length === 0} onClick={undo}>
          Undo the last tap
        </button>
        <button type="button" onClick={onCancel}>
          Cancel
        </button>
      </div>
    </Card>
  );
}
