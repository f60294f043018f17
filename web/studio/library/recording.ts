import { useState } from 'preact/hooks';
import { Microphone } from '../audio/microphone.ts';
import { recorderFor } from '../audio/recorder.ts';
import { useLeaveWarning, useModel } from '../hooks.ts';

/** A take's length is limited, because it is held in memory until it is uploaded. */
const LONGEST_SECONDS = 3600;

export interface RecordedTake {
  sound: Blob;
  format: string;
  /** What the host has called it so far. */
  name: string;
}

export interface PrayerRecording {
  microphone: Microphone;
  running: { recorder: MediaRecorder; seconds: number } | undefined;
  /** One that is finished, and neither kept nor discarded yet. */
  take: RecordedTake | undefined;
  start(): Promise<void>;
  setTake(take: RecordedTake | undefined): void;
}

export function usePrayerRecording(): PrayerRecording {
  const microphone = useModel((onChange) => new Microphone(onChange));
  const [running, setRunning] = useState<PrayerRecording['running']>();
  const [take, setTake] = useState<RecordedTake>();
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
      setTake({ sound: new Blob(pieces, { type: recorder.mimeType }), format, name: '' });
    };
    recorder.start(1000);
    setRunning({ recorder, seconds: 0 });
  }

  return { microphone, running, take, start, setTake };
}
