import { manualClock } from './clock.ts';
import { serve } from './server.ts';

/** A server whose clock stands still, with the rooms `main` and `youth`, and a host for each. */
export async function twoHosts(settings = {}) {
  const clock = manualClock();
  const server = await serve({ clock, ...settings });
  await server.api('POST', '/rooms', { name: 'Youth' });
  async function hostOf(room) {
    const { key } = (await server.api('POST', `/rooms/${room}/host-link`)).body;
    return { ...server.as(key), key };
  }
  return { ...server, clock, main: await hostOf('main'), youth: await hostOf('youth') };
}

export const addService = async ({ api }, title, ...tracks) =>
  (await api('POST', '/services', { title, background: null, items: tracks.map((track) => ({ kind: 'song', track })) }))
    .body;

export const titlesAt = async ({ api }, path) => (await api('GET', path)).body.map(({ title }) => title);
