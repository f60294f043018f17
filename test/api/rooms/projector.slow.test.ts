import { expect, test } from 'vitest';
import { momentOf, programmeAt, slideAt } from '../../../src/sync/protocol/moment.ts';
import { isSpeechAt } from '../../../web/shared/moment.ts';
import { serve } from '../../support/server.ts';
import { addTone, song } from '../../support/services.ts';
import { joinRoom } from '../../support/socket.ts';

async function withService(middle) {
  const server = await serve();
  const { api } = server;
  await api('PATCH', '/rooms/main', { background: null, recording: false, delaySeconds: 1 });
  const track = await addTone(server, 'Hymn', 440, 40);
  await api('PUT', `/tracks/${track}/words`, Buffer.from('One\n\nTwo\n\nThree'));
  const items = [song(track), middle, song(track)];
  const service = (await api('POST', '/services', { title: 'Evening', items })).body.id;
  const page = await joinRoom(server.base);
  const send = async (body) => (await api('PATCH', '/rooms/main/projector', body)).body;
  const step = async (step) => {
    const { item, verse } = await send({ step });
    return [item?.index, verse];
  };
  /** What a page is told, and a time by which all that has been commanded has taken effect. */
  const soon = async () => page.settled().then(() => [page.last('room').playing, page.last('pong').time + 1.1]);
  return { api, track, service, send, step, soon };
}

test('steps go through a session’s verses and items, none is lost, and the last item is not cut off', async () => {
  const { api, track, service, send, step, soon } = await withService({ kind: 'silence', seconds: 30 });
  expect((await send({ step: 'next' })).detail).toMatch(/Nothing is on/);
  await api('PUT', '/rooms/main/session', { service, playing: true });
  expect((await send({})).detail).toMatch(/Give one of/);
  expect((await send({ verse: 3 })).detail).toMatch(/has 3 untimed verses/);
  expect(await step('previous')).toEqual([0, null]);
  await Promise.all([step('next'), step('next')]);
  expect((await api('GET', '/rooms/main')).body.verse).toEqual({ track, verse: 1 });

  await send({ clear: true });
  expect(slideAt(...(await soon()))).toEqual({ at: expect.any(Number), isClear: true, item: 0 });
  expect(await step('next')).toEqual([0, 2]);
  await send({ clear: true });
  expect(await step('next')).toEqual([1, null]);
  expect(slideAt(...(await soon()))).toBeUndefined();
  expect(await step('previous')).toEqual([0, null]);
  expect(slideAt(...(await soon()))).toBeUndefined();

  await Promise.all(Array.from({ length: 12 }, () => step('next')));
  const last = { item: { index: 2 }, verse: 2, isClear: true, isBlank: true };
  expect(await send({ blank: 'toggle' })).toMatchObject(last);
  expect((await api('GET', '/rooms/main')).body).toMatchObject({ session: { playing: true }, verse: null });
  await api('DELETE', '/rooms/main/verse');
  expect((await api('GET', '/rooms/main/projector')).body).toMatchObject({ isClear: false, isBlank: true });
});

test('a live prayer with no track is stepped by passages, and a step past them is "Next"', async () => {
  const prayer = { kind: 'prayer', title: 'Collect', text: 'Keep us this night.\n\nAll: Amen.', live: true };
  const { api, service, send, step, soon } = await withService(prayer);
  await api('PUT', '/rooms/main/cue', { service });
  await send({ verse: 2 });
  expect(await step('next')).toEqual([1, null]);
  await expect
    .poll(async () => {
      const [playing, time] = await soon();
      const programme = programmeAt(playing, time + 600);
      return programme && [momentOf(programme, [], time + 600, true).isWaiting, isSpeechAt(playing, time + 600)];
    })
    .toEqual([true, true]);
  const { track, item, verses } = (await api('GET', '/rooms/main/projector')).body;
  expect([track, item.isWaiting]).toEqual([null, true]);
  expect(verses.map(({ text }) => text).join()).toMatch(/Keep us.*Amen/s);
  for (const [index, { text }] of verses.entries()) {
    if (verses.length > 1) expect(await step('next')).toEqual([1, index]);
    else await send({ verse: 0 });
    await expect.poll(async () => slideAt(...(await soon()))?.words.verses[0].text).toBe(text);
  }
  expect(await step('next')).toEqual([2, null]);
  expect(await step('previous')).toEqual([1, null]);
  expect((await api('GET', '/rooms/main/projector')).body.item.isWaiting).toBe(true);
});
