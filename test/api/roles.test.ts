import { openAsBlob } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { messageSchema } from '../../src/sync/server/listener-socket.ts';
import { bearer, cookieOf, enter, openSocket, signIn } from '../support/access.ts';
import { generate, scratch } from '../support/media.ts';
import { serve, TOKEN } from '../support/server.ts';

const ROLES = ['stranger', 'listener', 'guest', 'other host', 'host', 'admin'];
const EVERYONE = ROLES;
const INSIDERS = ['listener', 'guest', 'host', 'admin'];
const SPEAKERS = ['guest', 'host', 'admin'];
const HOSTS = ['other host', 'host', 'admin'];
const HOST = ['host', 'admin'];
const ADMIN = ['admin'];

/** Who gets in, for a room with a passphrase, and a track and a service that its host added. */
const WHO_MAY = {
  'GET /': EVERYONE,
  'GET /healthz': EVERYONE,
  'GET /r/{room}/probe': EVERYONE,
  'GET /r/{room}/probe/socket': EVERYONE,
  'GET /api/reach': HOSTS,
  'GET /assets/{name}': EVERYONE,
  'GET /studio': EVERYONE,
  'GET /guest': EVERYONE,
  'POST /sign-in': EVERYONE,
  'POST /sign-out': EVERYONE,
  'GET /api/me': EVERYONE,
  'GET /api/openapi.json': EVERYONE,
  'POST /r/{room}': EVERYONE,
  'POST /r/{room}/screen': EVERYONE,
  'POST /r/{room}/device': EVERYONE,
  'POST /r/{room}/past': EVERYONE,
  // The key in the address is the secret.
  'GET /s/{key}/index.m3u8': EVERYONE,
  'GET /s/{key}/{version}/{file}': EVERYONE,
  'GET /s/{key}/service.m4a': EVERYONE,
  'GET /s/{key}/service.mp3': EVERYONE,

  // No role stands in for the stream key.
  'PUT /feed/{streamKey}': [],
  'POST /feed/{streamKey}': [],

  'GET /r/{room}': INSIDERS,
  'GET /r/{room}/screen': INSIDERS,
  'GET /r/{room}/device': INSIDERS,
  'GET /r/{room}/device/{file}': INSIDERS,
  'GET /r/{room}/qr.svg': INSIDERS,
  'GET /r/{room}/still.jpg': INSIDERS,
  'GET /r/{room}/socket': INSIDERS,
  'GET /r/{room}/live.m3u8': INSIDERS,
  'GET /r/{room}/live/{file}': INSIDERS,
  'GET /r/{room}/live.mp3': INSIDERS,
  'GET /r/{room}/live.mpd': INSIDERS,
  'GET /r/{room}/embed': INSIDERS,
  'POST /r/{room}/circle/hand': INSIDERS,
  'GET /r/{room}/circle/hand': INSIDERS,
  'DELETE /r/{room}/circle/hand': INSIDERS,
  // These two also need the host's invitation.
  'GET /r/{room}/circle/microphone/resumable': INSIDERS,
  'GET /r/{room}/circle/monitor/timed': INSIDERS,
  'POST /r/{room}/attendance': INSIDERS,
  'GET /r/{room}/prayers': INSIDERS,
  'POST /r/{room}/prayers': INSIDERS,
  'POST /r/{room}/prayers/{prayer}/praying': INSIDERS,
  'GET /r/{room}/calendar.ics': INSIDERS,
  'GET /r/{room}/past': INSIDERS,
  'GET /r/{room}/past.json': INSIDERS,
  'GET /r/{room}/past/{episode}.json': INSIDERS,
  'GET /r/{room}/podcast.xml': INSIDERS,
  'GET /r/{room}/podcast/{episode}.m4a': INSIDERS,
  'GET /r/{room}/podcast/{version}.jpg': INSIDERS,
  'GET /r/{room}/cue/{cue}/words.json': INSIDERS,
  'GET /r/{room}/session/{session}/words.json': INSIDERS,
  'GET /r/{room}/session/{session}/{file}': INSIDERS,
  'GET /r/{room}/session/{session}/synced/{file}': INSIDERS,

  'GET /api/rooms/{room}/guest/microphone': SPEAKERS,
  'GET /api/rooms/{room}/guest/microphone/resumable': SPEAKERS,
  'GET /api/rooms/{room}/guest/monitor': SPEAKERS,
  'GET /api/rooms/{room}/guest/monitor/timed': SPEAKERS,

  'GET /api/rooms': HOSTS,
  'GET /api/tracks': HOSTS,
  'POST /api/tracks': HOSTS,
  'GET /api/services': HOSTS,
  'POST /api/services': HOSTS,
  'GET /api/storage': HOSTS,
  'GET /api/revisions': HOSTS,
  'POST /api/words/preview': HOSTS,
  'GET /api/bibles': HOSTS,
  'POST /api/bibles': HOSTS,
  'GET /api/bibles/{id}/passage': HOSTS,

  'GET /api/rooms/{room}': HOST,
  'PATCH /api/rooms/{room}': HOST,
  'POST /api/rooms/{room}/end': HOST,
  'POST /api/rooms/{room}/reopen': HOST,
  'POST /api/rooms/{room}/finish': HOST,
  'POST /api/rooms/{room}/key': HOST,
  'GET /api/rooms/{room}/listeners': HOST,
  'GET /api/rooms/{room}/amens': HOST,
  'GET /api/rooms/{room}/prayers': HOST,
  'DELETE /api/rooms/{room}/prayers': HOST,
  'PATCH /api/rooms/{room}/prayers/{prayer}': HOST,
  'DELETE /api/rooms/{room}/prayers/{prayer}': HOST,
  'POST /api/rooms/{room}/guest-link': HOST,
  'DELETE /api/rooms/{room}/guest-link': HOST,
  'PUT /api/rooms/{room}/session': HOST,
  'DELETE /api/rooms/{room}/due': HOST,
  'GET /api/rooms/{room}/schedule': HOST,
  'POST /api/rooms/{room}/schedule': HOST,
  'DELETE /api/rooms/{room}/schedule/{appointment}': HOST,
  'GET /api/rooms/{room}/desk': HOST,
  'PATCH /api/rooms/{room}/desk': HOST,
  'POST /api/rooms/{room}/speak': HOST,
  'PATCH /api/rooms/{room}/desk/guests/{guest}': HOST,
  'DELETE /api/rooms/{room}/desk/guests/{guest}': HOST,
  'PUT /api/rooms/{room}/cue': HOST,
  'PATCH /api/rooms/{room}/cue': HOST,
  'DELETE /api/rooms/{room}/cue': HOST,
  'PUT /api/rooms/{room}/verse': HOST,
  'DELETE /api/rooms/{room}/verse': HOST,
  'GET /api/rooms/{room}/projector': HOST,
  'PATCH /api/rooms/{room}/projector': HOST,
  'GET /api/rooms/{room}/microphone': HOST,
  'GET /api/rooms/{room}/microphone/resumable': HOST,
  'GET /api/rooms/{room}/monitor': HOST,
  'GET /api/rooms/{room}/monitor/timed': HOST,
  'GET /api/rooms/{room}/meters': HOST,
  'GET /api/rooms/{room}/circle': HOST,
  'PUT /api/rooms/{room}/circle': HOST,
  'DELETE /api/rooms/{room}/circle': HOST,
  'PUT /api/rooms/{room}/circle/hands/{hand}': HOST,
  'DELETE /api/rooms/{room}/circle/hands/{hand}': HOST,
  'GET /api/rooms/{room}/inputs': HOST,
  'PUT /api/rooms/{room}/inputs/srt': HOST,
  'DELETE /api/rooms/{room}/inputs/srt': HOST,
  'PATCH /api/rooms/{room}/inputs/pull': HOST,
  'DELETE /api/rooms/{room}/inputs/pull': HOST,
  'GET /api/rooms/{room}/outputs': HOST,
  'POST /api/rooms/{room}/restreams': HOST,
  'PATCH /api/rooms/{room}/restreams/{restream}': HOST,
  'DELETE /api/rooms/{room}/restreams/{restream}': HOST,
  'DELETE /api/rooms/{room}/podcast/offers/{track}': HOST,
  'PUT /api/rooms/{room}/recordings/time-zone': HOST,
  'GET /api/rooms/{room}/podcast': HOST,
  'PATCH /api/rooms/{room}/podcast': HOST,
  'PUT /api/rooms/{room}/podcast/artwork': HOST,
  'DELETE /api/rooms/{room}/podcast/artwork': HOST,
  'POST /api/rooms/{room}/podcast/episodes': HOST,
  'PATCH /api/rooms/{room}/podcast/episodes/{episode}': HOST,
  'DELETE /api/rooms/{room}/podcast/episodes/{episode}': HOST,
  'GET /api/rooms/{room}/songs.csv': HOST,
  'GET /api/rooms/{room}/attendance': HOST,
  'GET /api/rooms/{room}/attendance.csv': HOST,
  'GET /api/rooms/{room}/disk': HOST,
  'GET /api/tracks/{id}/uses': HOST,
  'GET /api/services/{id}/uses': HOST,
  'GET /api/tracks/{id}': HOST,
  'PUT /api/tracks/{id}/copy': HOST,
  'DELETE /api/tracks/{id}/copy': HOST,
  'PATCH /api/tracks/{id}': HOST,
  'DELETE /api/tracks/{id}': HOST,
  'GET /api/tracks/{id}/file': HOST,
  'GET /api/tracks/{id}/recording.m4a': HOST,
  'GET /api/tracks/{id}/cover': HOST,
  'GET /api/tracks/{id}/waveform': HOST,
  'GET /api/tracks/{id}/preview/{file}': HOST,
  'GET /api/tracks/{id}/words': HOST,
  'PUT /api/tracks/{id}/words': HOST,
  'DELETE /api/tracks/{id}/words': HOST,
  'GET /api/tracks/{id}/words/translation': HOST,
  'PUT /api/tracks/{id}/words/translation': HOST,
  'DELETE /api/tracks/{id}/words/translation': HOST,
  'GET /api/services/{id}': HOST,
  'PUT /api/services/{id}': HOST,
  'DELETE /api/services/{id}': HOST,
  'POST /api/services/{id}/link': HOST,
  'PUT /api/services/{id}/copy': HOST,
  'DELETE /api/services/{id}/copy': HOST,

  'GET /metrics': ADMIN,
  'DELETE /api/bibles/{id}': ADMIN,
  'GET /api/status': ADMIN,
  'GET /api/songs.csv': ADMIN,
  'POST /api/rooms': ADMIN,
  'DELETE /api/rooms/{room}': ADMIN,
  'POST /api/rooms/{room}/host-link': ADMIN,
  'DELETE /api/rooms/{room}/host-link': ADMIN,
};

const LISTENER_MESSAGES = { ping: { sent: 1 }, status: { listening: true }, amen: {} };

/** The main room, locked and with no waiting music, and someone in each role. */
async function congregation() {
  const server = await serve();
  const { base, api } = server;
  await api('POST', '/rooms', { name: 'Other' });
  await api('PATCH', '/rooms/main', { passphrase: 'open sesame', waitingMusic: false });
  const listener = cookieOf(await enter(`${base}/r/main`, 'open sesame'));
  const link = async (path) => (await api('POST', `/rooms/${path}-link`)).body.key;
  async function newCast(credential) {
    const keys = {
      guest: await link('main/guest'),
      'other host': await link('other/host'),
      host: await link('main/host'),
      admin: TOKEN,
    };
    const cast = { stranger: {}, listener };
    for (const [role, key] of Object.entries(keys))
      cast[role] = credential === 'token' ? bearer(key) : cookieOf(await signIn(base, key));
    return cast;
  }
  return { ...server, newCast };
}

async function endpointsOf(base) {
  const { paths } = await (await fetch(`${base}/api/openapi.json`)).json();
  return Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, { responses }]) => ({
      method: method.toUpperCase(),
      path,
      isSocket: 101 in responses,
    })),
  );
}

test.each(['token', 'cookie'])(
  'every route and socket lets in the roles that it should, and no other, by %s',
  async (credential) => {
    const { base, newCast } = await congregation();
    let cast = await newCast(credential);
    const add = async (path, body) =>
      (await (await fetch(base + path, { method: 'POST', headers: cast.host, body })).json()).id;
    const form = new FormData();
    form.set('file', await openAsBlob(await generate(join(scratch(), 'a.wav'), 'sine=d=0.2')), 'a.wav');
    const track = await add('/api/tracks', form);
    // Being in a service keeps the track from being deleted.
    const newService = () => add('/api/services', JSON.stringify({ title: 'S', items: [{ kind: 'song', track }] }));
    let [service] = [await newService(), await newService()];

    async function statusOf({ method, path, isSocket }, headers) {
      const names = { room: 'main', id: path.includes('/tracks/') ? track : service, file: 'init.mp4' };
      const url = base + path.replace(/\{(\w+)\}/g, (_, name) => names[name] ?? 'x');
      if (isSocket) {
        const { status, socket } = await openSocket(`${url}?format=webm`, headers);
        socket?.terminate();
        return status;
      }
      if (method === 'POST' && path.startsWith('/r/')) return (await enter(url, 'open sesame', headers)).status;
      const response = await fetch(url, { method, headers, redirect: 'manual' });
      await response.body?.cancel();
      return response.status;
    }

    const found = {};
    for (const endpoint of await endpointsOf(base)) {
      const statuses = [];
      for (const role of ROLES) statuses.push(await statusOf(endpoint, cast[role]));
      expect(statuses, endpoint.path).not.toContain(500);
      found[`${endpoint.method} ${endpoint.path}`] = ROLES.filter((_, i) => ![401, 403].includes(statuses[i]));
      if (endpoint.method === 'DELETE' && endpoint.path === '/api/services/{id}') service = await newService();
      if (endpoint.path.endsWith('-link')) cast = await newCast(credential);
    }
    expect(found).toEqual(WHO_MAY);
  },
);

test('no message on any socket lets any role control the room', async () => {
  const { base, api, newCast, room } = await congregation();
  const cast = await newCast('cookie');
  const ticket = 'a-listener-who-is-invited';
  async function invite() {
    await api('PUT', '/rooms/main/circle');
    await fetch(`${base}/r/main/circle/hand?ticket=${ticket}`, { method: 'POST', headers: cast.listener });
    const { hands } = (await api('GET', '/rooms/main/circle')).body;
    await api('PUT', `/rooms/main/circle/hands/${hands[0].id}`);
  }
  expect(messageSchema.options.map(({ shape }) => shape.type.value)).toEqual(Object.keys(LISTENER_MESSAGES));
  const known = Object.entries(LISTENER_MESSAGES).map(([type, fields]) => JSON.stringify({ type, ...fields }));
  const commands = [
    JSON.stringify({ type: 'session', playing: false }),
    JSON.stringify({ type: 'room', name: 'Mine' }),
  ];
  const before = await room();

  for (const { path } of (await endpointsOf(base)).filter(({ isSocket }) => isSocket)) {
    if (path.includes('/circle/')) await invite();
    const isHub = path === '/r/{room}/socket';
    const sound = path.endsWith('/microphone') ? [] : [Buffer.alloc(100)];
    for (const role of WHO_MAY[`GET ${path}`]) {
      const open = () =>
        openSocket(`${base}${path.replace('{room}', 'main')}?format=webm&ticket=${ticket}`, cast[role]);
      for (const message of [...commands, ...sound, ...(isHub ? [] : known)]) {
        const { socket, closed } = await open();
        socket.send(message);
        expect(await closed, `${role} sent ${message} to ${path}`).toBe(1008);
      }
      if (!isHub) continue;
      const { socket, messages } = await open();
      for (const message of known.toReversed()) socket.send(message);
      await expect.poll(() => messages.map(({ type }) => type)).toContain('pong');
      socket.terminate();
    }
  }
  // A host's microphone starts a broadcast by connecting, as it should.
  expect(await room()).toMatchObject({
    ...before,
    state: 'broadcast',
    hostOn: false,
    listeners: 0,
    endsAt: expect.any(String),
  });
});
