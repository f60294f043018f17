import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { clockFace } from '../../../src/base/text/clock-face.ts';
import { Microphone } from '../audio/microphone.ts';
import { recorderFor } from '../audio/recorder.ts';
import { Card, Field, Form } from '../controls.tsx';
import { useLeaveWarning, useModel } from '../hooks.ts';
import { MicrophoneCheck } from '../live/microphone.tsx';

/** A take's length is limited, because it is held in memory until it is uploaded. */
const LONGEST_SECONDS = 3600;

interface Take {
  sound: Blob;
  format: string;
}

function Review({ take, onDone }: { take: Take; onDone(file?: File): void }): VNode {
  const [url] = useState(() => URL.createObjectURL(take.sound));
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return (
    <>
      {/* biome-ignore lint/a11y/useMediaCaption: these are the words that the host has just spoken. */}
      <audio controls src={url} aria-label="Your recording" />
      <Form
        onSubmit={(fields) =>
          onDone(new File([take.sound], `${String(fields.get('title')).replace(/[/\\]/g, '-')}.${take.format}`))
        }
      >
        <Field label="Call it">{(id) => <input id={id} name="title" dir="auto" required maxLength={100} />}</Field>
        <button type="submit" class="primary">
          Keep it
        </button>
        <button type="button" onClick={() => onDone()}>
          Discard
        </button>
      </Form>
    </>
  );
}

export function RecordHere({ onRecorded }: { onRecorded(file: File): void }): VNode {
  const microphone = useModel((onChange) => new Microphone(onChange));
  const [running, setRunning] = useState<{ recorder: MediaRecorder; seconds: number }>();
  const [take, setTake] = useState<Take>();
  useLeaveWarning(running !== undefined || take !== undefined);

  async function start(): Promise<void> {
    if (!microphone.stream) await microphone.open();
    if (!microphone.stream) return;
    const { recorder, format } = recorderFor(microphone.stream, microphone.sound);
    const pieces: Blob[] = [];
    const began = performance.now();
    recorder.ondataavailable = ({ data }) => {
      const seconds = (performance.now() - began) / 1000;
      pieces.push(data);
      setRunning({ recorder, seconds });
      if (seconds >= LONGEST_SECONDS && recorder.state === 'recording') recorder.stop();
    };
    recorder.onstop = () => {
      microphone.close();
      setRunning(undefined);
      setTake({ sound: new Blob(pieces, { type: recorder.mimeType }), format });
    };
    recorder.start(1000);
    setRunning({ recorder, seconds: 0 });
  }

  const finish = (file?: File): void => {
    setTake(undefined);
    if (file) onRecorded(file);
  };
  return (
    <Card title="Record a prayer">
      {take ? (
        <Review take={take} onDone={finish} />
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
