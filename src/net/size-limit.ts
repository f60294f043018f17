import { EvensongError } from '../base/errors.ts';

export function checkSize(name: string, bytes: number, limit: number): void {
  if (bytes <= limit) return;
  const size = limit >= 1e9 ? `${limit / 1e9} GB` : `${limit / 1e6} MB`;
  throw new EvensongError('too-large', `${name} is larger than ${size}. Export it as MP3 or M4A, which are smaller.`);
}

/** Passes `content` on, and throws as soon as there is too much of it. */
export async function* limitSize(
  name: string,
  content: AsyncIterable<Uint8Array>,
  limit: number,
): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const piece of content) {
    bytes += piece.length;
    checkSize(name, bytes, limit);
    yield piece;
  }
}
