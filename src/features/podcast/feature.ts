import type { Feature } from '../feature.ts';
import type { PodcastOptions } from './podcast.ts';
import { Podcast } from './podcast.ts';
import type { PodcastRouteNeeds } from './routes.ts';
import { podcastRoutes } from './routes.ts';

/** Each room's podcast: its feed, its episodes and its artwork. */
export function podcastFeature(needs: PodcastOptions & Omit<PodcastRouteNeeds, 'podcast'>): Feature {
  const podcast = new Podcast(needs);
  return { routes: podcastRoutes({ ...needs, podcast }), close: () => podcast.close() };
}
