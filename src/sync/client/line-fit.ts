import { mean } from '../../base/math.ts';

export interface TimedReading {
  at: number;
  read: number;
}

export interface FittedLine {
  slope: number;
  valueAt(time: number): number;
}

/** In square seconds. It keeps samples that are close together from giving a steep slope. */
const CAUTION = 0.01;

/** The straight line nearest to one or more samples. */
export function fitLine(samples: readonly TimedReading[]): FittedLine {
  const middle = { at: mean(samples.map(({ at }) => at)), read: mean(samples.map(({ read }) => read)) };
  const covariance = mean(samples.map(({ at, read }) => (at - middle.at) * (read - middle.read)));
  const slope = covariance / (mean(samples.map(({ at }) => (at - middle.at) ** 2)) + CAUTION / samples.length);
  return { slope, valueAt: (time) => middle.read + slope * (time - middle.at) };
}
