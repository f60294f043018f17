import { MONITOR_SAMPLE_RATE, MONITOR_TIME_BYTES } from '../../../src/contract/monitor-socket.ts';
import { localTime } from '../../shared/connection.ts';
import type { Api } from '../api.ts';
import { openReconnectingSocket } from '../reconnecting-socket.ts';
import { loadHeadphoneDelay, saveHeadphoneDelay } from './headphone-delay.ts';
import { heardAtOf } from './output-time.ts';

/** Seconds kept in hand after running dry, and the most that may build up before a block is skipped. */
const LEAD = { min: 0.08, max: 0.3 };

/** Headphones that have had no sound for this long are not being sung with. */
const STALE_SECONDS = 1;

/**
 * Plays the mix, without this speaker's own voice, as it is made and so well ahead of the listeners. It knows which
 * moment of the song is being heard, so that the voice can be put with it.
 */
export class HeadphoneMonitor {
  /** By how much the headphones and the microphone are later than the browser says. */
  delayMs: number = loadHeadphoneDelay();
  readonly #api: Pick<Api, 'socket'>;
  readonly #path: string;
  readonly #onChange: () => void;
  #stop: (() => void) | undefined;
  /** Blocks that were lately played, oldest first: when each is heard on this device's clock, and its time in the mix. */
  #blocks: { heardAt: number; songAt: number }[] = [];

  constructor(api: Pick<Api, 'socket'>, path: string, onChange: () => void) {
    this.#api = api;
    this.#path = path;
    this.#onChange = onChange;
  }

  get on(): boolean {
    return this.#stop !== undefined;
  }

  /** The time in the mix of the song that was being heard at this time on the device's clock. */
  songTimeAt(local: number): number | undefined {
    const time = local - this.delayMs / 1000;
    const block = this.#blocks.filter(({ heardAt }) => heardAt <= time).pop();
    return block && time < block.heardAt + STALE_SECONDS ? block.songAt + time - block.heardAt : undefined;
  }

  setDelay(delayMs: number): void {
    this.delayMs = delayMs;
    saveHeadphoneDelay(delayMs);
    this.#onChange();
  }

  /** Call it synchronously from the tap's handler, or the browser will not allow sound. */
  open(): void {
    this.#stop?.();
    // The context runs at the sound's own sample rate, so that blocks are not resampled, and join without a click.
    const context = new AudioContext({ sampleRate: MONITOR_SAMPLE_RATE, latencyHint: 'interactive' });
    let next = 0;
    const closeSocket = openReconnectingSocket<ArrayBuffer>(this.#api, this.#path, (bytes) => {
      const now = context.currentTime * MONITOR_SAMPLE_RATE;
      if (next < now) next = Math.round(now + LEAD.min * MONITOR_SAMPLE_RATE);
      if (next > now + LEAD.max * MONITOR_SAMPLE_RATE) return;
      const samples = Float32Array.from(new Int16Array(bytes, MONITOR_TIME_BYTES), (value) => value / 0x8000);
      const buffer = context.createBuffer(1, samples.length, MONITOR_SAMPLE_RATE);
      buffer.copyToChannel(samples, 0);
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(context.destination);
      source.start(next / MONITOR_SAMPLE_RATE);
      const block = {
        heardAt: heardAtOf(context, next / MONITOR_SAMPLE_RATE),
        songAt: new DataView(bytes).getFloat64(0, true),
      };
      this.#blocks = [...this.#blocks.filter(({ heardAt }) => heardAt > localTime() - 2 * STALE_SECONDS), block];
      next += samples.length;
    });
    this.#stop = () => {
      closeSocket();
      void context.close();
    };
    this.#onChange();
  }

  close(): void {
    this.#stop?.();
    this.#stop = undefined;
    this.#blocks = [];
    this.#onChange();
  }
}
