import type { Links } from '../../http/links.ts';
import type { SrtPortsOptions } from '../../ingest/srt/ports.ts';
import { SrtPorts } from '../../ingest/srt/ports.ts';
import type { Feature } from '../feature.ts';
import type { PullsOptions } from './pulls.ts';
import { Pulls } from './pulls.ts';
import { inputRoutes } from './routes.ts';

type Needs = PullsOptions & Omit<SrtPortsOptions, 'admit'> & { links: Links };

/** The ways in that are set up room by room and kept across restarts: an SRT port, and an address to pull from. */
export function inputsFeature(needs: Needs): Feature {
  const { rooms, links } = needs;
  const srt = new SrtPorts({ ...needs, admit: (roomId, source) => rooms.get(roomId).admit(source) });
  const pulls = new Pulls(needs);
  const stopWatching = rooms.watch(({ record: { id } }) => {
    if (!rooms.find(id)) srt.forget(id);
  });
  return {
    routes: inputRoutes({ rooms, links, srt, pulls }),
    async close() {
      stopWatching();
      await Promise.all([srt.close(), pulls.close()]);
    },
  };
}
