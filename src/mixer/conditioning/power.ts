import { CHANNELS, type Pcm, sampleCount } from '../../audio/pcm.ts';

/** The mean square of each channel, and the mean of their product. */
export interface StereoPower {
  left: number;
  right: number;
  cross: number;
}

export const decibelsOfPower = (power: number): number => 10 * Math.log10(power + 1e-12);
export const powerOfDecibels = (decibels: number): number => 10 ** (decibels / 10);

export function stereoPowerOf(pcm: Pcm): StereoPower {
  let left = 0;
  let right = 0;
  let cross = 0;
  for (let i = 0; i < pcm.length; i += CHANNELS) {
    const l = pcm[i] ?? 0;
    const r = pcm[i + 1] ?? 0;
    left += l * l;
    right += r * r;
    cross += l * r;
  }
  const count = sampleCount(pcm);
  return { left: left / count, right: right / count, cross: cross / count };
}

/** The mean square of the louder channel. */
export function louderPowerOf(pcm: Pcm): number {
  const { left, right } = stereoPowerOf(pcm);
  return Math.max(left, right);
}
