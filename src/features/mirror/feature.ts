import type { Ownership } from '../../access/ownership.ts';
import type { ItemUse } from '../../library/item-uses.ts';
import type { Library } from '../../library/library.ts';
import type { Services } from '../../services/services.ts';
import type { Feature } from '../feature.ts';
import { CopyStore } from './copy-store.ts';
import type { MirrorOptions } from './mirror.ts';
import { Mirror } from './mirror.ts';
import { mirrorRoutes } from './routes.ts';

/** Publishes services and tracks to S3-compatible storage. */
export function mirrorFeature(
  needs: MirrorOptions & { ownership: Ownership; library: Pick<Library, 'uses'>; services: Pick<Services, 'uses'> },
): Feature {
  const mirror = new Mirror(needs);
  // This asks the table and not `mirror`: if the server is started without --s3-url, its copies are still in a bucket.
  const usesOf = (id: string): ItemUse[] =>
    CopyStore.has(needs.database, id) ? [{ description: 'its copy in the storage', goesWithIt: true }] : [];
  needs.library.uses.add(usesOf);
  needs.services.uses.add(usesOf);
  return { routes: mirrorRoutes(mirror, needs.ownership), close: () => mirror.close() };
}
