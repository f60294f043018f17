import type { Feature } from '../feature.ts';
import { type PastRouteNeeds, pastRoutes } from './past-routes.ts';
import type { PodcastOptions } from './podcast.ts';
import { Podcast } from './podcast.ts';
import type { PodcastRouteNeeds } from './routes.ts';
import { podcastRoutes } from './routes.ts';

/** Each room's podcast: its feed, its episodes and its artwork. The episodes are also its past services. */
export function podcastFeature(needs: PodcastOptions & Omit<PodcastRouteNeeds & PastRouteNeeds, 'podcast'>): Feature {
  const podcast = new Podcast(needs);
  const routes = [...podcastRoutes({ ...needs, podcast }), ...pastRoutes({ ...needs, podcast })];
  return { routes, close: () => podcast.close() };
}
