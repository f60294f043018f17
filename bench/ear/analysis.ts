// Judges recordings of noise, which matches itself at one offset only. Times are seconds into the recordings.
import FFT from 'fft.js';
import { RATE } from './hall.ts';

const WINDOW = RATE / 4;
const SILENT = 2e-4;
const SAME_SOUND = 0.4;

const at = (seconds: number): number => Math.round(seconds * RATE);

function spectrum(fft: FFT, samples: Float32Array): number[] {
  const padded = new Float32Array(fft.size);
  padded.set(samples);
  const out: number[] = fft.createComplexArray();
  fft.realTransform(out, padded);
  fft.completeSpectrum(out);
  return out;
}

/** Where in `other`, within `reach` seconds of `near`, the sound at `time` in `heard` is. NaN if it is not there. */
export function locate(heard: Float32Array, time: number, other: Float32Array, near: number, reach: number): number {
  const needle = heard.subarray(at(time), at(time) + WINDOW);
  const from = Math.max(0, at(near - reach));
  const haystack = other.subarray(from, at(near + reach) + WINDOW);
  const fft = new FFT(2 ** Math.ceil(Math.log2(haystack.length + WINDOW)));
  const [a, b] = [spectrum(fft, needle), spectrum(fft, haystack)];
  for (let i = 0; i < a.length; i += 2) {
    const [ar = 0, ai = 0, br = 0, bi = 0] = [a[i], a[i + 1], b[i], b[i + 1]];
    a[i] = ar * br + ai * bi;
    a[i + 1] = ar * bi - ai * br;
  }
  fft.inverseTransform(b, a);
  let best = 0;
  for (let lag = 1; lag < haystack.length; lag++) if ((b[2 * lag] ?? 0) > (b[2 * best] ?? 0)) best = lag;
  const energy = (samples: Float32Array): number => samples.reduce((sum, value) => sum + value * value, 0);
  const likeness = (b[2 * best] ?? 0) / Math.sqrt(energy(needle) * energy(haystack.subarray(best, best + WINDOW)));
  return likeness > SAME_SOUND && energy(needle) > WINDOW * SILENT ** 2 ? (from + best) / RATE : Number.NaN;
}

/** How many milliseconds after the first seat each seat sounds. */
export function lagsAt(seats: Float32Array[], time: number): number[] {
  return seats.map((seat) => (locate(seats[0] ?? seat, time, seat, time, 0.3) - at(time) / RATE) * 1000);
}

/** Milliseconds from the earliest seat to the latest; infinite if one is silent or elsewhere. */
export function spreadAt(seats: Float32Array[], time: number): number {
  const lags = lagsAt(seats, time);
  return lags.some(Number.isNaN) ? Number.POSITIVE_INFINITY : Math.max(...lags) - Math.min(...lags);
}

export function times(from: number, to: number, step: number): number[] {
  return Array.from({ length: Math.floor((to - from) / step) }, (_, index) => from + index * step);
}

/** Seconds from `from` until all seats are within 10 ms for good, meaning up to `to`. */
export function lockSeconds(seats: Float32Array[], from: number, to: number): number {
  const lastApart = times(from, to, 0.1).findLast((time) => spreadAt(seats, time) > 10);
  // A window matches once about half of it is sound.
  return lastApart === undefined ? 0 : lastApart + 0.1 + WINDOW / RATE / 2 - from;
}

export interface Gap {
  from: number;
  to: number;
}

/** Each run of 10 ms or more of silence. Two with less than that between them are one. */
export function silences(seat: Float32Array, from: number, to: number): Gap[] {
  const found: Gap[] = [];
  let began = at(from);
  for (let i = began; i <= at(to); i++) {
    if (i < at(to) && Math.abs(seat[i] ?? 0) < SILENT) continue;
    const last = found.at(-1);
    const isGap = i - began >= RATE / 100;
    if (isGap && last && began / RATE - last.to < 0.01) last.to = i / RATE;
    else if (isGap) found.push({ from: began / RATE, to: i / RATE });
    began = i + 1;
  }
  return found;
}
