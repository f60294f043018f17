import { expect, test } from 'vitest';
import { serve } from '../support/server.ts';
import { addTone, song } from '../support/services.ts';

const NAMING_FIELD = /"(track|service|background)":/;

/** For each route whose body can name a track or a service, every way in which it can. */
function bodiesNaming(track, service) {
  const choices = [{ track }, { service }];
  const services = [
    { title: 'S', items: [song(track)] },
    { title: 'S', background: track, items: [{ kind: 'silence', seconds: 1 }] },
  ];
  return {
    'PATCH /api/rooms/{room}': [{ background: track }],
    'PUT /api/rooms/{room}/session': choices,
    'POST /api/rooms/{room}/schedule': choices.map((choice) => ({ ...choice, at: '2099-01-01T00:00:00Z' })),
    'PUT /api/rooms/{room}/cue': choices,
    'PUT /api/rooms/{room}/verse': [{ track, verse: 0 }],
    'POST /api/services': services,
    'PUT /api/services/{id}': services,
    'POST /api/rooms/{room}/podcast/episodes': choices,
  };
}

test('every route whose body names a track or a service refuses another room’s', async () => {
  const server = await serve();
  await server.api('POST', '/rooms', { name: 'Other' });
  const hostOf = async (room) => server.as((await server.api('POST', `/rooms/${room}/host-link`)).body.key);
  const [host, other] = [await hostOf('main'), await hostOf('other')];
  const track = await addTone(other, 'Private', 440);
  const service = (await other.api('POST', '/services', { title: 'Private', items: [song(track)] })).body.id;
  const own = (await host.api('POST', '/services', { title: 'Own', items: [{ kind: 'silence', seconds: 1 }] })).body.id;
  const bodies = bodiesNaming(track, service);

  const { paths } = (await server.api('GET', '/openapi.json')).body;
  const naming = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).flatMap(([method, operation]) =>
      operation['x-access'] !== 'admin' && NAMING_FIELD.test(JSON.stringify(operation.requestBody ?? {}))
        ? `${method.toUpperCase()} ${path}`
        : [],
    ),
  );
  expect(naming.sort()).toEqual(Object.keys(bodies).sort());

  for (const [endpoint, samples] of Object.entries(bodies)) {
    const [method, path] = endpoint.replace('/api', '').replace('{room}', 'main').replace('{id}', own).split(' ');
    for (const body of samples) {
      expect((await host.api(method, path, body)).body.detail, endpoint).toContain('belongs to another room');
    }
  }
});
