import { join } from 'node:path';
import { manualClock } from '../../support/clock.ts';
import { generate, scratch } from '../../support/media.ts';
import { serve } from '../../support/server.ts';

export const text = (length) => 'a'.repeat(length);
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A server whose clock stands still, and whose listeners start no music. */
export async function stillServer() {
  const clock = manualClock();
  const server = await serve({ clock });
  await server.api('PATCH', '/rooms/main', { background: null, recording: false });
  const hymn = async () => (await server.upload(await generate(join(scratch(), 'Hymn.wav'), 'sine=d=1'))).id;
  return { ...server, clock, hymn };
}
