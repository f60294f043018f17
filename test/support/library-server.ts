import { once } from 'node:events';
import { openAsBlob } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { pino } from 'pino';
import { trackRoutes } from '../../src/api/library/tracks.ts';
import { serviceLinkRoutes } from '../../src/api/services/links.ts';
import { serviceRoutes } from '../../src/api/services/services.ts';
import { Sharing } from '../../src/api/sharing.ts';
import { createApp } from '../../src/http/app.ts';
import { Library } from '../../src/library/library.ts';
import { Programmes } from '../../src/services/programmes.ts';
import { ServiceLinks } from '../../src/services/service-links.ts';
import { Services } from '../../src/services/services.ts';
import { openDataFolder } from '../../src/store/folder.ts';
import { adminAccess } from './access.ts';

const TOKEN = 'admin';

/** The library and the services behind their routes, with a client. `options` go to both. */
export async function startLibraryServer(path, ffmpeg, options = {}) {
  const log = pino({ level: 'silent' });
  const folder = openDataFolder(path);
  const library = new Library({ folder, ffmpeg, log, ...options });
  const programmes = new Programmes({ folder, ffmpeg, library, ...options });
  const services = new Services({ database: folder.database, library, programmes, log });
  const serviceLinks = new ServiceLinks(services, programmes);
  const { guard, ownership, keyring } = adminAccess(folder, TOKEN);
  const sharing = new Sharing({ library, services, ownership, keyring });
  const parts = { library, sharing, services, serviceLinks, ownership, links: { http: () => url } };
  const routes = [trackRoutes, serviceRoutes, serviceLinkRoutes].flatMap((routesOf) => routesOf(parts));
  const server = createApp(routes, guard, log).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const headers = { Authorization: `Bearer ${TOKEN}` };

  async function call(method, route, body = undefined) {
    const json = body !== undefined && !(body instanceof FormData);
    const response = await fetch(url + route, {
      method,
      headers: { ...headers, ...(json && { 'Content-Type': 'application/json' }) },
      body: json ? JSON.stringify(body) : body,
    });
    return { status: response.status, body: response.status === 204 ? undefined : await response.json() };
  }

  async function upload(file, name = basename(file)) {
    const form = new FormData();
    form.set('file', await openAsBlob(file), name);
    return call('POST', '/api/tracks', form);
  }

  /** The service, once it is no longer compiling. */
  async function settled(service) {
    let now = service;
    while (now.state === 'compiling') {
      await setTimeout(200);
      now = (await call('GET', `/api/services/${service.id}`)).body;
    }
    return now;
  }

  let closing: Promise<void> | undefined;
  async function shutDown() {
    server.close().closeAllConnections();
    services.close();
    await programmes.close();
    await library.close();
    folder.database.close();
  }
  const open = (id) => programmes.open(services.snapshot(id));
  return {
    url,
    open,
    headers,
    path,
    library,
    services,
    programmes,
    serviceLinks,
    call,
    upload,
    settled,
    close: () => (closing ??= shutDown()),
  };
}
