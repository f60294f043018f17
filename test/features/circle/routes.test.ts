import { expect, test } from 'vitest';
import { bearer, openSocket } from '../../support/access.ts';
import { serve, TOKEN } from '../../support/server.ts';

const TICKET = 'the-ticket-of-one-listener';

async function liveRoom() {
  const server = await serve();
  const { base, api } = server;
  const goLive = () => openSocket(`${base}/api/rooms/main/microphone/resumable?format=webm`, bearer(TOKEN));
  await goLive();
  const hand = (method, body?) =>
    fetch(`${base}/r/main/circle/hand?ticket=${TICKET}`, { method, body: JSON.stringify(body) });
  const hands = async () => (await api('GET', '/rooms/main/circle')).body.hands;
  const answer = async (method) => api(method, `/rooms/main/circle/hands/${(await hands())[0].id}`);
  const connect = (ticket = TICKET) =>
    Promise.all(
      ['microphone/resumable', 'monitor/timed'].map((path) =>
        openSocket(`${base}/r/main/circle/${path}?format=webm&ticket=${ticket}`),
      ),
    );
  const statuses = async (ticket?) => (await connect(ticket)).map(({ status }) => status);
  const state = async () => (await (await hand('GET')).json()).state;
  return { ...server, hand, hands, answer, connect, statuses, state };
}

test('the circle opens only in a broadcast', async () => {
  const { api } = await serve();
  expect((await api('GET', '/rooms/main/circle')).body).toEqual({ canOpen: false, isOpen: false, hands: [] });
  expect((await api('PUT', '/rooms/main/circle')).status).toBe(409);
});

test('only an invitation lets a listener speak, and no one but the host learns of their hand', async () => {
  const { base, api, hand, hands, answer, statuses, state, logged } = await liveRoom();
  const page = await openSocket(`${base}/r/main/socket`);
  expect((await hand('POST', {})).status).toBe(409);
  await api('PUT', '/rooms/main/circle');
  await expect.poll(() => page.messages.some(({ circle }) => circle)).toBe(true);
  expect((await hand('POST', { name: 'x'.repeat(41) })).status).toBe(400);
  await hand('POST', { name: ' Reader\u202e' });
  expect(await hands()).toEqual([{ id: expect.any(String), name: 'Reader', state: 'raised' }]);
  expect(await statuses()).toEqual([409, 409]);

  await answer('PUT');
  expect(await state()).toBe('invited');
  expect(await statuses((await hands())[0].id)).toEqual([409, 409]);
  expect(await statuses()).toEqual([101, 101]);
  expect(await hands()).toMatchObject([{ state: 'speaking' }]);
  expect((await api('GET', '/rooms/main/desk', undefined, bearer(TICKET))).status).toBe(401);
  expect(JSON.stringify([page.messages, logged])).not.toMatch(new RegExp(`Reader|${TICKET}`));
});

test('in a locked room, an invitation counts only together with the way in', async () => {
  const { base, api, room, answer, statuses } = await liveRoom();
  await api('PATCH', '/rooms/main', { passphrase: 'open sesame' });
  await api('PUT', '/rooms/main/circle');
  const { hlsUrl } = await room();
  const signed = (path) => `${base}${new URL(`circle/${path}`, hlsUrl).pathname}?format=webm&ticket=${TICKET}`;
  await fetch(signed('hand'), { method: 'POST', body: '{}' });
  await answer('PUT');
  expect(await statuses()).toEqual([401, 401]);
  const { messages } = await openSocket(signed('microphone/resumable'));
  await expect.poll(() => messages[0]).toMatchObject({ received: 0 });
});

test.each([
  ['the listener lowers their hand', ({ hand }) => hand('DELETE')],
  ['the host ends the turn', ({ answer }) => answer('DELETE')],
  ['the host ends it at the fader', ({ api }) => api('DELETE', '/rooms/main/desk/guests/1')],
  ['the host closes the circle', ({ api }) => api('DELETE', '/rooms/main/circle')],
  ['the broadcast ends', ({ api }) => void api('POST', '/rooms/main/end').catch(() => {})],
])('an invitation and its sockets end when %s', async (_, end) => {
  const room = await liveRoom();
  await room.api('PUT', '/rooms/main/circle');
  await room.hand('POST', {});
  await room.answer('PUT');
  const sockets = await room.connect();
  expect(sockets.map(({ status }) => status)).toEqual([101, 101]);
  await end(room);
  await Promise.all(sockets.map(({ closed }) => closed));
  expect(await room.state()).toBe('down');
  expect(await room.statuses()).toEqual([409, 409]);
});
