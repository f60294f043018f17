import { expect, test } from 'vitest';
import { basic, church, rawClient } from '../../support/inputs.ts';

test('a feed and an Icecast source are admitted however the key was pasted', async () => {
  const { base, newRoom } = await church();
  for (const headOf of [
    (key) => `PUT /feed/%20${key}%20 HTTP/1.1`,
    (key) => `POST /feed/${key}/${key}/ HTTP/1.1`,
    (key) => `PUT /live HTTP/1.1\r\nAuthorization: ${basic(`"${key.toUpperCase()}" `)}`,
    (key) => `PUT /live HTTP/1.1\r\nAuthorization: Basic ${btoa(`${key}:`)}`,
  ]) {
    const room = await newRoom();
    rawClient(Number(new URL(base).port), `${headOf(room.streamKey)}\r\nHost: a\r\n\r\n`);
    await expect.poll(room.source).toMatchObject({ isBrowser: false });
  }
});
