// Steps on streams of sound. Each may change the pieces that pass through it.
import { setImmediate } from 'node:timers/promises';
import { freeBehind } from '../../audio/free-behind.ts';
import { addInto, type Pcm, type PcmStream, ramp, sampleCount, silentPcm, slice } from '../../audio/pcm.ts';

const PIECE = 8192;

export async function* zeros(samples: number): AsyncGenerator<Pcm> {
  for (let left = samples; left > 0; left -= PIECE) yield silentPcm(Math.min(left, PIECE));
}

export async function* skip(stream: PcmStream, samples: number, signal: AbortSignal): AsyncGenerator<Pcm> {
  let left = samples;
  for await (const pcm of stream) {
    if (left < sampleCount(pcm)) yield slice(pcm, Math.max(0, left));
    // Yields to the event loop. Sound that is made in memory never waits for anything, so skipping a lot of it would
    // hold up a live broadcast.
    else await setImmediate().then(() => signal.throwIfAborted());
    left -= sampleCount(pcm);
  }
}

/** Exactly `samples`: the stream is cut off, or followed by silence. */
export async function* exactly(stream: PcmStream, samples: number): AsyncGenerator<Pcm> {
  let left = samples;
  if (left <= 0) return;
  for await (const pcm of stream) {
    yield slice(pcm, 0, Math.min(left, sampleCount(pcm)));
    left -= sampleCount(pcm);
    if (left <= 0) return;
  }
  yield* zeros(left);
}

export async function* scale(stream: PcmStream, gain: number): AsyncGenerator<Pcm> {
  for await (const pcm of stream) {
    ramp(pcm, gain, gain);
    yield pcm;
  }
}

/** Over `samples` from `start`, counted from the stream's beginning, the gain moves from `from` to `to`. */
export async function* fade(
  stream: PcmStream,
  { start, samples, from, to }: { start: number; samples: number; from: number; to: number },
): AsyncGenerator<Pcm> {
  const gainAt = (position: number): number => from + ((to - from) * (position - start)) / samples;
  let at = 0;
  for await (const pcm of stream) {
    const [first, last] = [Math.max(at, start), Math.min(at + sampleCount(pcm), start + samples)];
    if (first < last) ramp(slice(pcm, first - at, last - at), gainAt(first), gainAt(last));
    at += sampleCount(pcm);
    yield pcm;
  }
}

/** Opens a sound once. After it has been heard to its end, each further hearing is a copy from memory. */
export function remembered(open: () => PcmStream): () => PcmStream {
  let whole: Pcm[] | undefined;
  return async function* () {
    if (whole) {
      for (const pcm of whole) yield pcm.slice();
      return;
    }
    const pieces: Pcm[] = [];
    for await (const pcm of open()) {
      pieces.push(pcm.slice());
      yield pcm;
    }
    whole = pieces;
  };
}

/** Adds `under` into `stream`. The result is as long as `stream`. */
export async function* mix(stream: PcmStream, under: PcmStream): AsyncGenerator<Pcm> {
  const source = freeBehind(under);
  let rest = silentPcm(0);
  try {
    for await (const pcm of stream) {
      for (let at = 0; at < sampleCount(pcm); ) {
        if (rest.length === 0) rest = (await source.next()).value ?? silentPcm(PIECE);
        const added = slice(rest, 0, sampleCount(pcm) - at);
        addInto(slice(pcm, at), added);
        rest = slice(rest, sampleCount(added));
        at += sampleCount(added);
      }
      yield pcm;
    }
  } finally {
    await source.return(undefined);
  }
}
