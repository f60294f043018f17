import { useState } from 'preact/hooks';
import { useModel } from '../../shared/redraw.ts';
import { Microphone } from '../audio/microphone.ts';
import { recorderFor } from '../audio/recorder.ts';
import { useLeaveWarning } from '../hooks.ts';

/** A take's length is limited, because it is held in memory until it is uploaded. */
const LONGEST_SECONDS = 3600;

export interface TakeSound {
  sound: Blob;
  format: string;
}

export interface RecordedTake extends TakeSound {
  /** What the host has called it so far. */
  name: string;
}

export interface RunningTake {
  /** How long it is so far. */
  seconds(): number;
  stop(): void;
}

export const fileOfTake = ({ sound, format }: TakeSound, name: string): File =>
  new File([sound], `${name.replace(/[/\\]/g, '-')}.${format}`);

/** Records until it is stopped, and then closes the microphone. Undefined if that cannot be opened: its `fault` says why. */
export async function startTake(
  microphone: Microphone,
  onProgress: (seconds: number) => void,
  onEnd: (take: TakeSound) => void,
): Promise<RunningTake | undefined> {
  if (!microphone.stream) await microphone.open();
  if (!microphone.stream) return undefined;
  const { recorder, format } = recorderFor(microphone.stream, microphone.sound);
  const pieces: Blob[] = [];
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  const stop = (): void => void (recorder.state === 'recording' && recorder.stop());
  recorder.ondataavailable = ({ data }) => {
    pieces.push(data);
    onProgress(seconds());
    if (seconds() >= LONGEST_SECONDS) stop();
  };
  recorder.onstop = () => {
    microphone.close();
    onEnd({ sound: new Blob(pieces, { type: recorder.mimeType }), format });
  };
  recorder.start(1000);
  return { seconds, stop };
}

export interface PrayerRecording {
  microphone: Microphone;
  running: { stop(): void; seconds: number } | undefined;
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
    const started = await startTake(
      microphone,
      (seconds) => setRunning((now) => now && { ...now, seconds }),
      (sound) => {
        setRunning(undefined);
        setTake({ ...sound, name: '' });
      },
    );
    if (started) setRunning({ stop: started.stop, seconds: 0 });
  }

  return { microphone, running, take, start, setTake };
}
