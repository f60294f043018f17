import type { Pcm, PcmStream } from './pcm.ts';

/** Memory that is transferred to a closed port is freed at once. Node 20 has no `ArrayBuffer.transfer`. */
const nowhere = new MessageChannel().port1;
nowhere.close();

/**
 * Frees each piece's memory when the stream has moved on from it, for a reader that keeps no piece after asking for the
 * next, and a stream that never returns to memory that it has left. Decoding makes gigabytes of pieces, and left to
 * itself V8 collects its whole heap for every few dozen megabytes.
 */
export async function* freeBehind(stream: PcmStream): AsyncGenerator<Pcm> {
  let behind: ArrayBufferLike | undefined;
  for await (const pcm of stream) {
    // Neighbouring pieces may be views of the same memory, and small ones may be in the pool that all Buffers share.
    if (behind instanceof ArrayBuffer && behind !== pcm.buffer && behind.byteLength > Buffer.poolSize) {
      nowhere.postMessage(null, [behind]);
    }
    behind = pcm.buffer;
    yield pcm;
  }
}
