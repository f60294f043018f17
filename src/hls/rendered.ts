import { gzipSync } from 'node:zlib';

/**
 * A playlist ready to send, gzipped at most once. Uncompressed, a live playlist would cost a phone as much data as the
 * sound.
 */
export class RenderedPlaylist {
  readonly plain: Buffer;
  #gzipped: Buffer | undefined;

  constructor(text: string) {
    this.plain = Buffer.from(text);
  }

  get gzipped(): Buffer {
    this.#gzipped ??= gzipSync(this.plain);
    return this.#gzipped;
  }
}
