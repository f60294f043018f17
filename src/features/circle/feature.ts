import type { Feature } from '../feature.ts';

export function circleFeature(): Feature {
  return { routes: [] };
}
