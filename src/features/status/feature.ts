import type { Feature } from '../feature.ts';
import { statusRoutes } from './routes.ts';
import type { StatusNeeds } from './status-reporter.ts';
import { StatusReporter } from './status-reporter.ts';

/** How the server is doing, for the studio's status screen and for Prometheus. */
export function statusFeature(needs: StatusNeeds): Feature {
  return { routes: statusRoutes(new StatusReporter(needs)) };
}
