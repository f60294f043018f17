import { expect } from 'vitest';
import { bearer } from '../../support/access.ts';
import { decode } from '../../support/media.ts';
import { TOKEN } from '../../support/server.ts';

/** Waits for the library's one track, and decodes it. */
export async function recordingOf({ api, base }) {
  await expect.poll(async () => (await api('GET', '/tracks')).body).toHaveLength(1);
  const [track] = (await api('GET', '/tracks')).body;
  const file = await fetch(`${base}/api/tracks/${track.id}/file`, { headers: bearer(TOKEN) });
  return { track, sound: await decode(Buffer.from(await file.arrayBuffer())) };
}
