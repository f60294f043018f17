import { setTimeout as sleep } from 'node:timers/promises';
import { execa, type ResultPromise } from 'execa';
import type { Ffmpeg } from '../../src/ffmpeg/process.ts';

const RETRY_MS = 1000;

/** An ffmpeg that sends a file round and round over RTMP, and connects again when it is cut off, as OBS does. */
export class Publisher {
  readonly #command: [string, string[]];
  #process: ResultPromise | undefined;
  #publishing: Promise<void> | undefined;
  #wanted = false;

  constructor(ffmpeg: Ffmpeg, file: string, rtmpUrl: string) {
    this.#command = [ffmpeg.path, ['-re', '-stream_loop', '-1', '-i', file, '-c', 'copy', '-f', 'flv', rtmpUrl]];
  }

  start(): void {
    this.#wanted = true;
    this.#publishing = this.#keepPublishing();
  }

  signal(signal: 'SIGSTOP' | 'SIGCONT'): void {
    this.#process?.kill(signal);
  }

  async kill(): Promise<void> {
    this.#wanted = false;
    this.#process?.kill('SIGKILL');
    await this.#publishing;
  }

  async #keepPublishing(): Promise<void> {
    while (this.#wanted) {
      this.#process = execa(...this.#command, { stdio: 'ignore', reject: false, killSignal: 'SIGKILL' });
      await this.#process;
      if (this.#wanted) await sleep(RETRY_MS);
    }
  }
}
