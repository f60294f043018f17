import type { Feature } from '../feature.ts';
import type { EdgeUpdatesOptions } from './edge-updates.ts';
import { EdgeUpdates } from './edge-updates.ts';

/** Keeps edges up to date through Redis, if the operator has named one. The edges themselves run `Edge`. */
export function edgeFeature(needs: EdgeUpdatesOptions & { settings: { redisUrl?: string } }): Feature {
  const { redisUrl } = needs.settings;
  // What `start` returns is closed first, so the edges' listeners are not told of a shutdown as if the host had left.
  return { routes: [], start: () => (redisUrl ? EdgeUpdates.open(redisUrl, needs) : undefined) };
}
