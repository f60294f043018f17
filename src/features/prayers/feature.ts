import type { Feature } from '../feature.ts';

export function prayersFeature(): Feature {
  return { routes: [] };
}
