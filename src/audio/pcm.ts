export const SAMPLE_RATE = 48_000;
export const CHANNELS = 2;

/** Interleaved stereo at 48 kHz, full scale ±1. A "sample" is one instant: a value for each channel. */
export type Pcm = Float32Array;

/** Sound that arrives in pieces of any length. Ending the iteration releases whatever makes it. */
export type PcmStream = AsyncIterable<Pcm>;

export function silentPcm(samples: number): Pcm {
  return new Float32Array(samples * CHANNELS);
}

export function sampleCount(pcm: Pcm): number {
  return pcm.length / CHANNELS;
}

export function toSamples(seconds: number): number {
  return Math.round(seconds * SAMPLE_RATE);
}

/** A view of samples `from` up to `to`. */
export function slice(pcm: Pcm, from: number, to: number = sampleCount(pcm)): Pcm {
  return pcm.subarray(from * CHANNELS, to * CHANNELS);
}

export function bytesOf(pcm: Float32Array): Buffer {
  return Buffer.from(pcm.buffer, pcm.byteOffset, pcm.byteLength);
}

export function fromDecibels(decibels: number): number {
  return 10 ** (decibels / 20);
}

/** Scales in place, by a gain that moves in a straight line from `from` to `to`. */
export function ramp(pcm: Pcm, from: number, to: number): void {
  if (from === 1 && to === 1) return;
  const step = (to - from) / sampleCount(pcm);
  for (let i = 0, gain = from + step; i < pcm.length; i += CHANNELS, gain += step) {
    pcm[i] = (pcm[i] ?? 0) * gain;
    pcm[i + 1] = (pcm[i + 1] ?? 0) * gain;
  }
}

/** Adds `other` into `pcm`, in place. */
export function addInto(pcm: Pcm, other: Pcm): void {
  for (let i = 0; i < other.length; i++) pcm[i] = (pcm[i] ?? 0) + (other[i] ?? 0);
}

/**
 * Returns a function that turns raw 32-bit float bytes, cut anywhere, into whole samples. With `inPlace`, for
 * bytes that nothing else uses, it copies only where it must.
 */
export function pcmReader({ inPlace = false, channels = CHANNELS } = {}): (bytes: Buffer) => Float32Array {
  const sampleBytes = channels * Float32Array.BYTES_PER_ELEMENT;
  let rest: Buffer = Buffer.alloc(0);
  return (bytes) => {
    if (inPlace && rest.length === 0 && bytes.byteOffset % sampleBytes === 0 && bytes.length % sampleBytes === 0) {
      return new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / Float32Array.BYTES_PER_ELEMENT);
    }
    const all = rest.length > 0 ? Buffer.concat([rest, bytes]) : bytes;
    const pcm = new Float32Array(Math.floor(all.length / sampleBytes) * channels);
    all.copy(bytesOf(pcm));
    rest = all.subarray(pcm.byteLength);
    return pcm;
  };
}

/** 1 for the same wave, -1 for its inverse, about 0 for unrelated sound. It looks at every `stride`th value. */
export function likeness(a: Pcm, b: Pcm, stride: number): number {
  let ab = 0;
  let aa = 0;
  let bb = 0;
  for (let i = 0; i < Math.min(a.length, b.length); i += stride) {
    const x = a[i] ?? 0;
    const y = b[i] ?? 0;
    ab += x * y;
    aa += x * x;
    bb += y * y;
  }
  return ab === 0 ? 0 : ab / Math.sqrt(aa * bb);
}
