import { translatable } from '../../../src/contract/languages.ts';
import { t } from '../../shared/i18n.ts';

export type Sound = 'speaking' | 'music';

const INSECURE = translatable(
  'Browsers offer the microphone only over HTTPS, or at localhost. Open this page on the computer that runs Evensong, or ask whoever runs it to turn on HTTPS.',
);
const NOT_FOUND = translatable('No microphone was found. Plug one in, then try again.');
const FAULTS: Record<string, string> = {
  NotAllowedError: translatable(
    'The browser was not allowed to use the microphone. Tap the icon beside the address, allow the microphone, then try again.',
  ),
  NotFoundError: NOT_FOUND,
  OverconstrainedError: NOT_FOUND,
  NotReadableError: translatable('Another program is using the microphone. Close it, then try again.'),
};

/** Why this page can never have a microphone, if it cannot. */
export function faultBeforeAsking(): string | undefined {
  if (!isSecureContext) return INSECURE;
  return 'MediaRecorder' in window
    ? undefined
    : translatable('This browser is too old to send sound. Update it, or use another.');
}

/** The chosen microphone, and how loud it is. Opening it sends nothing anywhere. */
export class Microphone {
  stream: MediaStream | undefined;
  devices: MediaDeviceInfo[] = [];
  deviceId = '';
  sound: Sound = 'speaking';
  fault: string | undefined = faultBeforeAsking();
  readonly #onChange: () => void;
  readonly #samples = new Float32Array(4096);
  #context: AudioContext | undefined;
  #analyser: AnalyserNode | undefined;
  #attempts = 0;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** The peak of the latest samples, where 1 is full scale. */
  peak(): number {
    if (!this.#analyser) return 0;
    this.#analyser.getFloatTimeDomainData(this.#samples);
    return this.#samples.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  }

  async open({ deviceId = this.deviceId, sound = this.sound } = {}): Promise<void> {
    if (faultBeforeAsking()) return;
    // The old stream is released first, because a browser keeps a device's old processing for as long as anything has
    // it open.
    this.#release();
    const attempt = this.#attempts;
    this.sound = sound;
    const cleaned = sound === 'speaking';
    // The server levels the voice. The browser's own gain would drive an ordinary one up to full scale.
    const processing = { echoCancellation: cleaned, noiseSuppression: cleaned, autoGainControl: false };
    const audio = { ...processing, channelCount: cleaned ? 1 : 2, ...(deviceId && { deviceId: { exact: deviceId } }) };
    try {
      const stream = await navigator.mediaDevices.getUserMedia({ audio });
      if (attempt !== this.#attempts) return stop(stream);
      this.#take(stream);
      this.devices = (await navigator.mediaDevices.enumerateDevices()).filter(({ kind }) => kind === 'audioinput');
    } catch (error) {
      if (attempt !== this.#attempts) return;
      this.deviceId = '';
      this.fault =
        FAULTS[(error as Error).name] ??
        t('The microphone could not be opened ({reason}).', { reason: (error as Error).message });
    }
    this.#onChange();
  }

  close(): void {
    this.#release();
    this.#onChange();
  }

  #take(stream: MediaStream): void {
    this.stream = stream;
    this.fault = undefined;
    this.#context = new AudioContext();
    this.#analyser = new AnalyserNode(this.#context, { fftSize: this.#samples.length });
    this.#context.createMediaStreamSource(stream).connect(this.#analyser);
    for (const track of stream.getAudioTracks()) {
      this.deviceId = track.getSettings().deviceId ?? '';
      // If the microphone is unplugged in the middle of a service, the default one is opened: any is better than none.
      track.onended = () => void this.open({ deviceId: '' });
    }
  }

  #release(): void {
    this.#attempts++;
    if (this.stream) stop(this.stream);
    void this.#context?.close();
    this.stream = undefined;
    this.#context = undefined;
    this.#analyser = undefined;
  }
}

function stop(stream: MediaStream): void {
  for (const track of stream.getTracks()) track.stop();
}
