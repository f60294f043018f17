import type { Api } from '../api.ts';
import { openFeed } from '../feed.ts';

const SAMPLE_RATE = 24_000;
/** Seconds kept in hand after running dry, and the most that may build up before a block is skipped. */
const LEAD = { min: 0.08, max: 0.3 };

/** Plays the mix, without this speaker's own voice, as it is made and so well ahead of the listeners. */
export class HeadphoneMonitor {
  readonly #api: Api;
  readonly #path: string;
  readonly #onChange: () => void;
  #stop: (() => void) | undefined;

  constructor(api: Api, path: string, onChange: () => void) {
    this.#api = api;
    this.#path = path;
    this.#onChange = onChange;
  }

  get on(): boolean {
    return this.#stop !== undefined;
  }

  /** Call it synchronously from the tap's handler, or the browser will not allow sound. */
  open(): void {
    this.#stop?.();
    // The context runs at the sound's own sample rate, so that blocks are not resampled, and join without a click.
    const context = new AudioContext({ sampleRate: SAMPLE_RATE, latencyHint: 'interactive' });
    let next = 0;
    const closeFeed = openFeed<ArrayBuffer>(this.#api, this.#path, (bytes) => {
      const now = context.currentTime * SAMPLE_RATE;
      if (next < now) next = Math.round(now + LEAD.min * SAMPLE_RATE);
      if (next > now + LEAD.max * SAMPLE_RATE) return;
      const samples = Float32Array.from(new Int16Array(bytes), (value) => value / 0x8000);
      const buffer = context.createBuffer(1, samples.length, SAMPLE_RATE);
      buffer.copyToChannel(samples, 0);
      const source = new AudioBufferSourceNode(context, { buffer });
      source.connect(context.destination);
      source.start(next / SAMPLE_RATE);
      next += samples.length;
    });
    this.#stop = () => {
      closeFeed();
      void context.close();
    };
    this.#onChange();
  }

  close(): void {
    this.#stop?.();
    this.#stop = undefined;
    this.#onChange();
  }
}
