import { expect, test, vi } from 'vitest';
import { sentences, wordsIn } from '../../mixer/voice/link.ts';
import { decode } from '../../support/media.ts';
import { serve } from '../../support/server.ts';
import { part } from '../../support/sound.ts';
import { recordingOf } from '../recording/recording-of.ts';

test('a title and a mute wait for their place in a backlog, and ending plays it out, to the recording too', async () => {
  const { api, base, rooms, room } = await serve();
  const { streamKey, hlsUrl } = (await api('PATCH', '/rooms/main', { background: null, recording: true })).body;
  const source = {
    description: 'test',
    bytes: 0,
    // If it went unheard during a slow start, it would count as stalled, and each mute would be put off by that long.
    get lastHeardAt() {
      return Date.now() / 1000;
    },
    close: async () => sink.gone(),
  };
  const sink = rooms.admit(streamKey, source);
  await expect.poll(room).toMatchObject({ state: 'broadcast' });
  const { broadcast } = rooms.main;
  const listening = decode(hlsUrl);
  await expect.poll(async () => (await room()).listeners).toBe(1);

  // All of it comes at once, as after a stall. The host muted the second sentence.
  const speech = sentences(15);
  const sentence = (index) => part(speech, Math.max(0, index * 2.7 - 0.4), (index + 1) * 2.7 - 0.4);
  sink.sound(sentence(0));
  sink.title('Notices');
  broadcast.setChannel('voice', { muted: true });
  sink.sound(sentence(1));
  broadcast.setChannel('voice', { muted: false });
  sink.sound(sentence(2));
  expect(broadcast.view().titles).toEqual([]);
  await expect.poll(() => broadcast.view().titles).toMatchObject([{ text: 'Notices' }]);
  await api('POST', '/rooms/main/end');

  const said = [0, 1, 2, 3, 4, 10, 11, 12, 13, 14];
  expect(wordsIn(await listening).map(({ word }) => word)).toEqual(said);
  expect(wordsIn((await recordingOf({ api, base })).sound).map(({ word }) => word)).toEqual(said);
});

test('finishing in a stall waits for the words that were held back, and lets no later one be heard', async () => {
  const { api, rooms, room } = await serve();
  const { streamKey, hlsUrl } = (await api('PATCH', '/rooms/main', { background: null })).body;
  const source = { description: 'test', bytes: 0, lastHeardAt: Date.now() / 1000, close: async () => sink.gone() };
  const sink = rooms.admit(streamKey, source);
  const listening = decode(hlsUrl);
  await expect.poll(async () => (await room()).listeners).toBe(1);
  const speech = sentences(15);
  sink.sound(part(speech, 0, 2.3));

  // The link has been down for the length of the second sentence when the host ends it.
  const { voice } = rooms.main.broadcast.publishers;
  vi.spyOn(voice, 'stalledSeconds', 'get').mockReturnValue(2.7);
  expect((await api('POST', '/rooms/main/finish')).body).toMatchObject({ state: 'broadcast', isEnding: true });
  sink.sound(part(speech, 2.3));

  expect(wordsIn(await listening).map(({ word }) => word)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  expect(() => rooms.admit(streamKey, source)).toThrow('has ended this broadcast');
  expect(await room()).toMatchObject({ state: 'idle', publisherRefused: true });
});
