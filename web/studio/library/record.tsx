import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { MicrophoneCheck } from '../audio/microphone-check.tsx';
import { Card, Confirm, Field, Form } from '../controls.tsx';
import { screenLink } from '../place.ts';
import { fileOfTake, type PrayerRecording, type RecordedTake } from './recording.ts';

interface ReviewProps {
  take: RecordedTake;
  setTake(take: RecordedTake | undefined): void;
  onKeep(file: File): void;
}

export function TakePlayer({ sound }: { sound: Blob }): VNode {
  const url = useMemo(() => URL.createObjectURL(sound), [sound]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  // biome-ignore lint/a11y/useMediaCaption: these are the words that the host has just spoken.
  return <audio controls src={url} aria-label="Your recording" />;
}

function Review({ take, setTake, onKeep }: ReviewProps): VNode {
  const keep = (): void => {
    setTake(undefined);
    onKeep(fileOfTake(take, take.name));
  };
  return (
    <>
      <TakePlayer sound={take.sound} />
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
            onClick={() => (running ? running.stop() : start())}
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
      <a href={screenLink('library')}>Back to the recording</a>
    </p>
  );
}
