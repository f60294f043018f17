import type { Ownership } from '../../access/ownership.ts';
import type { Feature } from '../feature.ts';
import type { MirrorOptions } from './mirror.ts';
import { Mirror } from './mirror.ts';
import { mirrorRoutes } from './routes.ts';

/** Publishes services and tracks to S3-compatible storage. */
export function mirrorFeature(needs: MirrorOptions & { ownership: Ownership }): Feature {
  const mirror = new Mirror(needs);
  return { routes: mirrorRoutes(mirror, needs.ownership), close: () => mirror.close() };
}
