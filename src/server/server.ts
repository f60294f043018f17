import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { AddressRules } from '../access/address-rules.ts';
import { builtInBible } from '../bibles/bibles.ts';
import type { Links } from '../http/links.ts';
import type { Rooms } from '../rooms/rooms.ts';
import { addStarterService } from '../services/readings/starter.ts';
import { claimDataFolder, DATA, openDataFolder } from '../store/folder.ts';
import { type AdminToken, loadAdminToken } from './admin-token.ts';
import { type Own, withCleanUp } from './clean-up.ts';
import { buildCore, type ServerEnvironment } from './core.ts';
import { FEATURES } from './features.ts';
import { isEveryAddress, listen, reachableHost } from './network.ts';
import { openRtmpServers } from './rtmp-servers.ts';
import type { Settings } from './settings.ts';
import { serveSite } from './site.ts';
import { createWebServer } from './web-server.ts';

export interface RunningServer {
  links: Links;
  rooms: Rooms;
  adminToken: AdminToken;
  /** Signs the admin in, until the server stops. */
  studioUrl: string;
  /** The port that it listens on. Behind a proxy, its links name another. */
  port: number;
  /** Resolves once every socket, timer and process is gone. */
  close(): Promise<void>;
}

async function assemble(
  settings: Settings,
  environment: ServerEnvironment,
  own: Own,
): Promise<Omit<RunningServer, 'close'>> {
  own(claimDataFolder(settings.data));
  const isNewFolder = !existsSync(join(settings.data, DATA.database));
  const folder = openDataFolder(settings.data);
  own(folder.database);
  const adminToken = loadAdminToken(folder.path, environment.adminToken);
  // This comes before the ports are opened. If one is taken, starting fails, and the next start finds no new folder.
  if (isNewFolder && environment.starterService) {
    await addStarterService(folder.database, builtInBible()).catch((err: unknown) =>
      environment.log.warn({ err }, 'could not add the starter service'),
    );
  }

  // The ports are opened before the rest, so that a second server, started by mistake, fails here without touching what
  // the first one uses.
  const http = createWebServer(settings);
  const web = own({ close: () => http.close().closeAllConnections() });
  const addresses = new AddressRules(settings);
  const port = await listen(http, settings.host, settings.port, '--port');
  const rtmp = own(
    await openRtmpServers(settings, { ...environment, addresses, admit: (key, source) => rooms.admit(key, source) }),
  );
  const host = reachableHost(settings.host);
  const scheme = settings.tlsCert ? 'https' : 'http';
  const publicHost = settings.publicUrl ? new URL(settings.publicUrl).hostname : host;
  const links: Links = {
    http: () => settings.publicUrl ?? `${scheme}://${host}:${port}`,
    rtmp: () => `rtmp://${publicHost}:${rtmp.port}/live`,
    rtmps: () => (rtmp.securePort ? `rtmps://${publicHost}:${rtmp.securePort}/live` : undefined),
    media: () => settings.mediaUrl,
  };

  const core = buildCore(
    { ...environment, settings, folder, adminToken: adminToken.value, http, links, addresses },
    own,
  );
  const { rooms, keyring } = core;
  const features = FEATURES.map((open) => {
    const feature = open(core);
    own({ close: () => feature.close?.() });
    return feature;
  });

  // The ports are owned a second time, so that they close before the core and the features do: no request may start
  // anything while those shut down.
  own(serveSite(core, features));
  own(rtmp);
  own(web);
  for (const feature of features) {
    const started = await feature.start?.();
    if (started) own(started);
  }
  // Over plain HTTP, browsers offer the microphone to localhost alone.
  const isLocal = scheme === 'http' && !settings.publicUrl && isEveryAddress(settings.host);
  const studioUrl = `${isLocal ? `http://localhost:${port}` : links.http()}/studio#key=${keyring.startUpKey}`;
  return { links, rooms, adminToken, studioUrl, port };
}

/** Builds the object graph and starts listening. Its parts close in the reverse order, also if starting fails. */
export function startServer(settings: Settings, environment: ServerEnvironment): Promise<RunningServer> {
  return withCleanUp((own) => assemble(settings, environment, own));
}
