import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { Card, Confirm, Field, Form } from '../controls.tsx';
import { MicrophoneCheck } from '../live/microphone.tsx';
import { link } from '../place.ts';
import type { PrayerRecording, RecordedTake } from './recording.ts';

interface ReviewProps {
  take: RecordedTake;
  setTake(take: RecordedTake | undefined): void;
  onKeep(file: File): void;
}

function Review({ take, setTake, onKeep }: ReviewProps): VNode {
  const [url] = useState(() => URL.createObjectURL(take.sound));
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  const keep = (): void => {
    setTake(undefined);
    onKeep(new File([take.sound], `${take.name.replace(/[/\\]/g, '-')}.${take.format}`));
  };
  return (
    <>
      {/* biome-ignore lint/a11y/useMediaCaption: these are the words that the host has just spoken. */}
      <audio controls src={url} aria-label="Your recording" />
      <Form onSubmit={keep}>
        <Field label="Call it">
          {(id) => (
            <input
              id={id}
              dir="auto"
              required
              maxLength={100}
              value={take.name}
              onInput={({ currentTarget }) => setTake({ ...take, name: currentTarget.value })}
            />
          )}
        </Field>
        <button type="submit" class="primary">
          Keep it
        </button>
        <Confirm
          label="Discard"
          question="This recording cannot be brought back."
          onConfirm={() => setTake(undefined)}
        />
      </Form>
    </>
  );
}

export function RecordHere(props: { recording: PrayerRecording; onRecorded(file: File): void }): VNode {
  const { microphone, running, take, start, setTake } = props.recording;
  // A microphone that was only being checked is not left open behind another screen.
  const isRunning = useRef(false);
  isRunning.current = running !== undefined;
  useEffect(() => () => void (isRunning.current || microphone.close()), []);
  return (
    <Card title="Record a prayer">
      {take ? (
        <Review take={take} setTake={setTake} onKeep={props.onRecorded} />
      ) : (
        <>
          <MicrophoneCheck microphone={microphone} />
          <button
            type="button"
            class={running ? 'danger solid' : ''}
            onClick={() => (running ? running.recorder.stop() : start())}
          >
            {running ? `Stop recording (${clockFace(running.seconds)})` : 'Start recording'}
          </button>
        </>
      )}
    </Card>
  );
}

/** For the other screens, so that a recording is not forgotten there. */
export function RecordingReminder({ recording: { running, take } }: { recording: PrayerRecording }): VNode | null {
  if (!running && !take) return null;
  return (
    <p class="offer">
      {running
        ? `You are still recording a prayer (${clockFace(running.seconds)}).`
        : 'The prayer that you recorded is not in the library yet.'}
      <a href={link('library')}>Back to the recording</a>
    </p>
  );
}
