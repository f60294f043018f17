import { CHANNELS, type Pcm, silentPcm } from './pcm.ts';

/** Reads `samples` from `input` at `speed`, starting `phase` after its second sample (Catmull-Rom). */
export function resample(input: Pcm, samples: number, phase: number, speed: number): Pcm {
  const out = silentPcm(samples);
  for (let n = 0; n < samples; n++) {
    const position = phase + n * speed;
    const whole = Math.floor(position);
    const t = position - whole;
    for (let channel = 0; channel < CHANNELS; channel++) {
      const i = whole * CHANNELS + channel;
      const a = input[i] ?? 0;
      const b = input[i + CHANNELS] ?? 0;
      const c = input[i + 2 * CHANNELS] ?? 0;
      const d = input[i + 3 * CHANNELS] ?? 0;
      out[n * CHANNELS + channel] = b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
    }
  }
  return out;
}
