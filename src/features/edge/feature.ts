import type { Feature } from '../feature.ts';
import type { EdgeUpdatesOptions } from './edge-updates.ts';
import { EdgeUpdates } from './edge-updates.ts';

/** Keeps edges up to date through Redis, if the operator has named one. The edges themselves run `Edge`. */
export function edgeFeature(needs: EdgeUpdatesOptions & { settings: { redisUrl?: string } }): Feature {
  const { redisUrl } = needs.settings;
  let updates: EdgeUpdates | undefined;
  return {
    routes: [],
    async start() {
      if (redisUrl) updates = await EdgeUpdates.open(redisUrl, needs);
    },
    close: () => updates?.close(),
  };
}
