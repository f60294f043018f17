import { z } from 'zod';
import { EvensongError } from '../base/errors.ts';
import type { Library } from '../library/library.ts';
import { planService, type ServicePlan } from './plan.ts';
import { type Service, serviceSchema, tracksOf } from './service.ts';

const snapshotSchema = z.object({
  version: z.literal(1),
  service: serviceSchema,
  tracks: z.array(
    z.object({ id: z.string(), title: z.string(), file: z.hex(), samples: z.int().positive(), levelling: z.number() }),
  ),
});

/** A service, with all that its sound takes from the library. */
export type Snapshot = z.output<typeof snapshotSchema>;

/** Says where a service uses a track, to begin a message. */
export function placeOf({ items }: Service, track: string): string {
  const index = items.findIndex((item) => item.kind !== 'silence' && item.track === track);
  return index < 0 ? 'The background' : `Item ${index + 1}`;
}

export function takeSnapshot(service: Service, library: Pick<Library, 'find'>): Snapshot {
  const tracks = tracksOf(service).map((id) => {
    const track = library.find(id);
    if (!track)
      throw new EvensongError('unusable', `${placeOf(service, id)}: there is no track "${id}" in the library.`);
    const { title, file, samples, levelling } = track;
    return { id, title, file, samples, levelling };
  });
  return { version: 1, service, tracks };
}

/** One levelled track. It shares its fragments with that song in any service. */
export function snapshotOfTrack(id: string, library: Pick<Library, 'find' | 'get'>): Snapshot {
  const { title } = library.get(id);
  return takeSnapshot(serviceSchema.parse({ title, items: [{ kind: 'song', track: id }] }), library);
}

export function parseSnapshot(json: string): Snapshot {
  try {
    return snapshotSchema.parse(JSON.parse(json));
  } catch (cause) {
    throw new EvensongError('unusable', 'The saved session is damaged, or from a newer Evensong.', { cause });
  }
}

export function planSnapshot({ service, tracks }: Snapshot, library: Pick<Library, 'find' | 'pathOf'>): ServicePlan {
  return planService(service, (id) => {
    const track = tracks.find((each) => each.id === id);
    if (!track) throw new EvensongError('unusable', `The saved session is damaged: it lacks the track "${id}".`);
    return { ...track, hash: track.file, path: library.pathOf(track), peak: library.find(id)?.peak };
  });
}
