import type { Feature } from '../feature.ts';
import type { RetentionOptions } from './retention.ts';
import { Retention } from './retention.ts';
import type { DiskRouteNeeds } from './routes.ts';
import { diskRoutes } from './routes.ts';

/** Shows what fills the disk, and deletes old recordings where a room asks for that. */
export function diskFeature(needs: RetentionOptions & DiskRouteNeeds): Feature {
  const retention = new Retention(needs);
  return {
    routes: diskRoutes(retention, needs),
    // The first sweep waits for `start`, by when every other feature has said which tracks it uses.
    start: () => void retention.sweep(),
    close: () => retention.close(),
  };
}
