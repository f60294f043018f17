import pLimit from 'p-limit';
import { CHANNELS } from '../audio/pcm.ts';
import type { Database } from '../store/database.ts';
import { unlessDiskFull } from '../store/disk.ts';
import type { Library } from './library.ts';
import { WaveformStore } from './waveform-store.ts';

const BARS = 240;

/** The outline of each track, drawn the first time that it is asked for. */
export class Waveforms {
  readonly #store: WaveformStore;
  readonly #library: Pick<Library, 'get' | 'sound'>;
  readonly #inTurn = pLimit(1);
  readonly #drawing = new Map<string, Promise<number[]>>();
  readonly #closing = new AbortController();

  constructor(database: Database, library: Pick<Library, 'get' | 'sound'>) {
    this.#store = new WaveformStore(database);
    this.#library = library;
  }

  async of(trackId: string): Promise<number[]> {
    const kept = this.#store.get(trackId);
    if (kept) return kept;
    const drawing =
      this.#drawing.get(trackId) ??
      this.#inTurn(() => this.#draw(trackId)).finally(() => this.#drawing.delete(trackId));
    this.#drawing.set(trackId, drawing);
    return drawing;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.allSettled(this.#drawing.values());
  }

  async #draw(trackId: string): Promise<number[]> {
    const valuesInBar = (this.#library.get(trackId).samples * CHANNELS) / BARS;
    const bars = new Float32Array(BARS);
    let read = 0;
    for await (const pcm of this.#library.sound(trackId, { signal: this.#closing.signal, priority: 'background' })) {
      for (let i = 0; i < pcm.length; i++) {
        const bar = Math.floor((read + i) / valuesInBar);
        const size = Math.abs(pcm[i] ?? 0);
        if (size > (bars[bar] ?? size)) bars[bar] = size;
      }
      read += pcm.length;
    }
    const loudest = Math.max(...bars) || 1;
    const peaks = Array.from(bars, (peak) => Math.round((100 * peak) / loudest) / 100);
    unlessDiskFull(() => this.#store.save(trackId, peaks));
    return peaks;
  }
}
