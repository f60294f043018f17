import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { TrackJson } from '../../../src/contract/answers/library.ts';
import { PreviewPlayer, previewPathOf } from '../library/preview.tsx';
import { Waveform } from '../library/waveform.tsx';
import { CheckedInput } from './checked-input.tsx';
import { formatTime, limitsOf, moveEdge, parseTrimTime, type Trim, type TrimEdge, timeOf } from './trim-times.ts';

const EDGES = ['start', 'end'] as const;
const HANDLE_NAMES = { start: 'Start of the trim', end: 'End of the trim' };
const FIELD_NAMES = { start: 'Start at', end: 'End at' };
/** How far a key moves a handle, in seconds. */
const KEY_STEPS: Record<string, number | undefined> = {
  ArrowLeft: -0.5,
  ArrowDown: -0.5,
  ArrowRight: 0.5,
  ArrowUp: 0.5,
  PageDown: -10,
  PageUp: 10,
  Home: Number.NEGATIVE_INFINITY,
  End: Number.POSITIVE_INFINITY,
};
const ENDING_SECONDS = 5;
/** `timeupdate` comes only four times a second, which would play a syllable past the end. */
const END_CHECK_MS = 25;

interface TrimProps {
  track: TrackJson;
  trim: Trim;
  onChange(trim: Trim): void;
}

/** Every saved trim is encoded afresh, so a move is handed over only when the pointer or the key is let go. */
function TrimHandles({ track, trim: saved, onChange }: TrimProps): VNode {
  const [moving, setMoving] = useState<Trim>();
  const grip = useRef<{ x: number; seconds: number }>();
  const lane = useRef<HTMLDivElement>(null);
  const trim = moving ?? saved;
  const share = (edge: TrimEdge): number => (100 * timeOf(trim, edge, track.seconds)) / track.seconds;
  function letGo(): void {
    grip.current = undefined;
    if (moving) onChange(moving);
    setMoving(undefined);
  }
  function handle(edge: TrimEdge): VNode {
    const seconds = timeOf(trim, edge, track.seconds);
    const [earliest, latest] = limitsOf(trim, edge, track.seconds);
    const moveTo = (time: number): void => setMoving(moveEdge(trim, edge, time, track.seconds));
    return (
      <div
        key={edge}
        class={`trim-handle ${edge}`}
        style={{ left: `${share(edge)}%` }}
        role="slider"
        tabIndex={0}
        aria-label={HANDLE_NAMES[edge]}
        aria-valuemin={earliest}
        aria-valuemax={latest}
        aria-valuenow={seconds}
        aria-valuetext={formatTime(seconds)}
        // Otherwise the browser would drag the whole item, as for putting it in order.
        onMouseDown={(event) => event.preventDefault()}
        onPointerDown={({ currentTarget, pointerId, clientX }) => {
          currentTarget.setPointerCapture(pointerId);
          currentTarget.focus();
          grip.current = { x: clientX, seconds };
        }}
        onPointerMove={({ clientX }) => {
          if (!grip.current || !lane.current) return;
          moveTo(grip.current.seconds + ((clientX - grip.current.x) / lane.current.clientWidth) * track.seconds);
        }}
        onLostPointerCapture={letGo}
        onKeyDown={(event) => {
          const step = KEY_STEPS[event.key];
          if (step === undefined) return;
          event.preventDefault();
          moveTo(seconds + step);
        }}
        onKeyUp={letGo}
        onBlur={() => moving && letGo()}
      />
    );
  }
  return (
    <div class="field">
      <div class="trim" ref={lane}>
        <Waveform track={track.id} />
        <div class="trim-cut" style={{ left: 0, width: `${share('start')}%` }} />
        <div class="trim-cut" style={{ right: 0, width: `${100 - share('end')}%` }} />
        {EDGES.map(handle)}
      </div>
      <p class="help">
        Plays from {formatTime(trim.start)} to {formatTime(timeOf(trim, 'end', track.seconds))}. Drag either end.
      </p>
    </div>
  );
}

/** Plays the track in this browser alone, and stops where the trim does. */
function HearTrim({ track, trim }: Omit<TrimProps, 'onChange'>): VNode {
  const audio = useRef<HTMLAudioElement>(null);
  // An object, so that pressing the same button again starts again.
  const [request, setRequest] = useState<{ from: number }>();
  const end = timeOf(trim, 'end', track.seconds);
  useEffect(() => {
    const element = audio.current;
    if (!element || !request) return undefined;
    const play = (): void => {
      element.currentTime = request.from;
      // If the browser refuses, the player's own button is there to press.
      element.play().catch(() => {});
    };
    if (element.readyState >= element.HAVE_METADATA) play();
    else element.addEventListener('loadedmetadata', play, { once: true });
    return () => element.removeEventListener('loadedmetadata', play);
  }, [request]);
  useEffect(() => {
    const stopAtEnd = (): void => void (audio.current && audio.current.currentTime >= end && audio.current.pause());
    const timer = request && setInterval(stopAtEnd, END_CHECK_MS);
    return () => clearInterval(timer);
  }, [request, end]);
  return (
    <div class="row">
      <button type="button" onClick={() => setRequest({ from: trim.start })}>
        Play the start
      </button>
      <button type="button" onClick={() => setRequest({ from: Math.max(trim.start, end - ENDING_SECONDS) })}>
        Play the ending
      </button>
      {request && <PreviewPlayer path={previewPathOf(track.id)} audio={audio} />}
    </div>
  );
}

/** Which part of its track an item plays. */
export function TrimEditor({ track, trim, onChange }: TrimProps): VNode {
  function commit(edge: TrimEdge, text: string): string | undefined {
    const [earliest, latest] = limitsOf(trim, edge, track.seconds);
    const untrimmed = edge === 'start' ? earliest : latest;
    const seconds = text === '' ? untrimmed : parseTrimTime(text);
    if (seconds === undefined) return 'Type minutes and seconds, like 1:05.';
    if (seconds < earliest || seconds > latest) {
      return `Type a time from ${formatTime(earliest)} to ${formatTime(latest)}.`;
    }
    onChange(moveEdge(trim, edge, seconds, track.seconds));
    return undefined;
  }
  return (
    <>
      <TrimHandles track={track} trim={trim} onChange={onChange} />
      <div class="pairs">
        {EDGES.map((edge) => (
          <CheckedInput
            key={edge}
            label={FIELD_NAMES[edge]}
            value={trim[edge] ? formatTime(trim[edge]) : ''}
            placeholder={formatTime(edge === 'start' ? 0 : track.seconds)}
            onCommit={(text) => commit(edge, text)}
          />
        ))}
      </div>
      <HearTrim track={track} trim={trim} />
    </>
  );
}
