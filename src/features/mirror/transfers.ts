import { VOD_PLAYLIST } from '../../hls/vod.ts';
import { fragmentsOf } from '../../services/compile/fragments.ts';
import type { ServicePlan } from '../../services/plan.ts';
import type { Programmes } from '../../services/programmes.ts';
import { type Bucket, MAX_REQUESTS } from './bucket.ts';
import type { CopyStore } from './copy-store.ts';
import { playlistFile, segmentFile, segmentName } from './layout.ts';

/**
 * Progress is saved once for this many requests, since each save waits for the disk. A crash repeats no more than
 * these.
 */
const NOTE_EVERY = 32;
/** Whoever is listening to a version when it is replaced has this long to finish. */
const REPLACED_SECONDS = 3 * 3600;

export interface Transfer {
  folder: string;
  bucket: Pick<Bucket, 'put' | 'delete'>;
  store: CopyStore;
  programmes: Pick<Programmes, 'compiler'>;
  wallTime(): number;
  /**
   * Once aborted, no more requests start. Those under way are left to finish, so that none can reach the bucket after a
   * later request for the same object.
   */
  stop: AbortController;
}

/** Sends a few requests at a time, until one fails. `note` is told the names of those that succeed. */
async function sendAll<Item>(
  items: AsyncIterable<Item> | Iterable<Item>,
  send: (item: Item) => Promise<string>,
  note: (names: string[]) => void,
  stop: AbortController,
): Promise<void> {
  const underWay = new Set<Promise<unknown>>();
  const sent: string[] = [];
  try {
    for await (const item of items) {
      stop.signal.throwIfAborted();
      const request: Promise<unknown> = send(item)
        .then((name) => sent.push(name))
        .catch((error: unknown) => stop.abort(error))
        .finally(() => underWay.delete(request));
      underWay.add(request);
      if (underWay.size >= MAX_REQUESTS) await Promise.race(underWay);
      if (sent.length >= NOTE_EVERY) note(sent.splice(0));
    }
  } catch (error) {
    stop.abort(error);
  }
  await Promise.all(underWay);
  note(sent);
  stop.signal.throwIfAborted();
}

/** Uploads what the bucket lacks of a plan as it is compiled, and last of all the playlist. */
export async function upload(
  transfer: Transfer,
  plan: ServicePlan,
  onProgress: (share: number) => void,
): Promise<void> {
  const { folder, bucket, store, programmes, wallTime, stop } = transfer;
  const fragments = plan.parts.flatMap(fragmentsOf);
  const byName = new Map(fragments.map((fragment) => [segmentName(fragment), fragment]));
  const names = [...byName.keys()];
  const stored = store.beginVersion(folder, names);
  const missing = [...byName].flatMap(([name, fragment]) => (stored.has(name) ? [] : fragment));
  onProgress(stored.size / names.length);
  await sendAll(
    programmes.compiler.follow(missing, stop.signal),
    async (fragment) => {
      const name = segmentName(fragment);
      await bucket.put(`${folder}/${name}`, segmentFile(fragment));
      onProgress(stored.add(name).size / names.length);
      return name;
    },
    (sent) => store.setStored(folder, sent, true),
    stop,
  );
  await bucket.put(`${folder}/${VOD_PLAYLIST}`, playlistFile(fragments));
  store.settle(folder, plan.id, names, wallTime() + REPLACED_SECONDS);
}

export async function removeSegments({ folder, bucket, store, stop }: Transfer, names: string[]): Promise<void> {
  store.setStored(folder, names, false);
  const remove = (name: string): Promise<string> => bucket.delete(`${folder}/${name}`).then(() => name);
  await sendAll(names, remove, (gone) => store.forgetSegments(folder, gone), stop);
}

/** The playlist goes first, so that it never names what is gone. */
export async function removeCopy(transfer: Transfer): Promise<void> {
  const { folder, bucket, store } = transfer;
  await bucket.delete(`${folder}/${VOD_PLAYLIST}`);
  await removeSegments(transfer, store.segments(folder));
  store.forget(folder);
}
