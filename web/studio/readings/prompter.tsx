import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { useModel } from '../../shared/redraw.ts';
import { useScreenAwake } from '../../shared/screen-awake.ts';
import { Microphone } from '../audio/microphone.ts';
import { MicrophoneCheck } from '../audio/microphone-check.tsx';
import { useLeaveWarning } from '../hooks.ts';
import { type RunningTake, startTake } from '../library/recording.ts';
import type { ReadingTake } from '../services/saver.ts';
import { styledPassagesOf } from './passages.tsx';

/** A second tap within this time is a slip of the finger, and would skip a passage. */
const SLIP_SECONDS = 0.3;

interface PrompterProps {
  text: string;
  /** Also called with as much as there is, if the prompter is closed in the middle of a take. */
  onTake(take: ReadingTake): void;
  onClose(): void;
}

/** Records a reading, showing a passage at a time and noting when the reader moves on to each. */
export function Prompter({ text, onTake, onClose }: PrompterProps): VNode {
  // The words stay as they were at the start, whatever someone else saves meanwhile.
  const [passages] = useState(() => styledPassagesOf(text));
  const microphone = useModel((onChange) => new Microphone(onChange));
  const [running, setRunning] = useState<RunningTake>();
  const [seconds, setSeconds] = useState(0);
  const [shown, setShown] = useState(0);
  const times = useRef([0]).current;
  const isStarting = useRef(false);
  useLeaveWarning(running !== undefined);
  useScreenAwake(running !== undefined);
  useEffect(() => () => running?.stop(), [running]);

  async function start(): Promise<void> {
    isStarting.current = true;
    const take = await startTake(microphone, setSeconds, (sound) => {
      onTake({ ...sound, times });
      onClose();
    });
    isStarting.current = false;
    setRunning(take);
  }

  function advance(): void {
    if (!running) return void (isStarting.current || start());
    const now = running.seconds();
    if (now - (times[times.length - 1] ?? 0) < SLIP_SECONDS) return;
    if (times.length === passages.length) running.stop();
    else setShown(times.push(Math.round(now * 100) / 100) - 1);
  }

  const box = useRef<HTMLElement>(null);
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    button.current?.focus({ preventScroll: true });
    box.current?.scrollIntoView({ block: 'center' });
  }, [running]);
  useEffect(() => {
    // On a control, Space does what it always does, which on the large button is the same.
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== ' ' || (event.target as Element).closest('button, input, select, textarea, summary')) return;
      event.preventDefault();
      if (!event.repeat) advance();
    };
    if (running) addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, [running]);

  const following = passages[shown + 1]?.passage;
  return (
    <section ref={box} class="prompter" aria-label="Prompter">
      <p class={running ? 'warning' : 'help'}>
        {running
          ? `Recording ${clockFace(seconds)} · passage ${shown + 1} of ${passages.length}`
          : 'Read each passage aloud, then press the button, or Space, for the next.'}
      </p>
      {/* All are laid one over another, so that the box keeps one height and the button stays under the finger. */}
      <div class="prompt" aria-live="polite">
        {passages.map(({ passage, classes }, index) => (
          <p key={index} class={`${classes} ${index === shown ? 'now' : ''}`} dir="auto">
            {passage}
          </p>
        ))}
      </div>
      <p class="help following" dir="auto">
        {following ?? 'This is the last passage.'}
      </p>
      <button ref={button} type="button" class="primary large" onClick={advance}>
        {running ? (following ? 'Next passage' : 'Finish') : 'Start recording'}
      </button>
      {!running && <MicrophoneCheck microphone={microphone} />}
      <button type="button" onClick={running ? running.stop : onClose}>
        {running ? 'Stop here' : 'Cancel'}
      </button>
    </section>
  );
}
