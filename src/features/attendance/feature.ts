import type { Feature } from '../feature.ts';

export function attendanceFeature(): Feature {
  return { routes: [] };
}
