// Makes and measures 48 kHz interleaved stereo. Times are seconds and levels are dBFS RMS.
const RATE = 48_000;

export const decibels = (ratio) => 20 * Math.log10(ratio);
export const secondsOf = (pcm) => pcm.length / 2 / RATE;
export const part = (pcm, from, to = secondsOf(pcm)) =>
  pcm.subarray(2 * Math.round(from * RATE), 2 * Math.round(to * RATE));

export function synthesise(seconds, valueAt) {
  const pcm = new Float32Array(2 * Math.round(seconds * RATE));
  for (let i = 0; i < pcm.length; i++) pcm[i] = valueAt((i >> 1) / RATE, i & 1);
  return pcm;
}

export const sine = (hertz, level) => (time) => Math.SQRT2 * 10 ** (level / 20) * Math.sin(2 * Math.PI * hertz * time);

/** Seeded, uniform in [0, 1). */
export function random(seed = 1) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function noise(level, seed = 1) {
  const next = random(seed);
  return () => Math.sqrt(12) * 10 ** (level / 20) * (next() - 0.5);
}

export function join(pieces) {
  const all = new Float32Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.set(piece, at);
    at += piece.length;
  }
  return all;
}

/** Reads a stream to its end, or its first `seconds`. */
export async function collect(stream, seconds = Number.POSITIVE_INFINITY) {
  const pieces = [];
  let length = 0;
  for await (const piece of stream) {
    pieces.push(piece);
    length += secondsOf(piece);
    if (length >= seconds) break;
  }
  return part(join(pieces), 0, Math.min(seconds, length));
}

export const levelOf = (pcm) => 10 * Math.log10(pcm.reduce((sum, value) => sum + value * value, 0) / pcm.length);
export const peakOf = (pcm) => decibels(pcm.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0));

/** The level of one frequency in one channel, whatever else is sounding. */
export function toneLevel(pcm, hertz, channel = 0) {
  const count = pcm.length / 2;
  let real = 0;
  let imaginary = 0;
  for (let i = 0; i < count; i++) {
    const windowed = pcm[2 * i + channel] * (1 - Math.cos((2 * Math.PI * i) / count));
    real += windowed * Math.cos((2 * Math.PI * hertz * i) / RATE);
    imaginary += windowed * Math.sin((2 * Math.PI * hertz * i) / RATE);
  }
  return decibels((Math.SQRT2 * Math.hypot(real, imaginary)) / count);
}

/** `measure` of each whole window in turn. */
export function windows(pcm, seconds, measure = levelOf) {
  const count = Math.floor(secondsOf(pcm) / seconds);
  return Array.from({ length: count }, (_, i) => measure(part(pcm, i * seconds, (i + 1) * seconds)));
}

/** The sharpest corner in the wave. Low tones have almost none, so a click stands out. */
export function sharpestCorner(pcm) {
  let sharpest = 0;
  for (let i = 4; i < pcm.length; i++) sharpest = Math.max(sharpest, Math.abs(pcm[i] - 2 * pcm[i - 2] + pcm[i - 4]));
  return sharpest;
}
