import type { Feature } from '../feature.ts';

export function calendarFeature(): Feature {
  return { routes: [] };
}
