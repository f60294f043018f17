import type { ContainerCutter } from './cutter.ts';
import { flvCutter } from './flv.ts';
import { mpegTsCutter, TS_PACKET } from './mpeg-ts.ts';
import { oggCutter } from './ogg.ts';

/** Enough for `cutterFor`. */
export const CONTAINER_SNIFFED_BYTES = 2 * TS_PACKET.bytes + 1;

/** The cutter for a stream that begins with `head`. There is none for a container whose contents cannot change. */
export function cutterFor(head: Buffer): ContainerCutter | undefined {
  if (head.toString('latin1', 0, 4) === 'OggS') return oggCutter();
  if (head.toString('latin1', 0, 3) === 'FLV') return flvCutter();
  return [0, 1, 2].every((packet) => head[packet * TS_PACKET.bytes] === TS_PACKET.sync) ? mpegTsCutter() : undefined;
}
