import { WebSocket } from 'ws';
import { AddressRules } from '../../src/access/address-rules.ts';
import { Keyring } from '../../src/access/keyring.ts';
import { Ownership } from '../../src/access/ownership.ts';
import { monotonicClock } from '../../src/base/clock.ts';
import { Guard } from '../../src/http/guard.ts';

/** Access for routes that are tested without a whole server. */
export function adminAccess({ database }, token) {
  const ownership = new Ownership(database);
  const keyring = new Keyring(database, token, monotonicClock());
  return {
    ownership,
    keyring,
    guard: new Guard({
      keyring,
      ownership,
      addresses: new AddressRules({}),
      caps: { isCapped: false },
      links: { http: () => 'http://127.0.0.1' },
    }),
  };
}

/** The real clock, which can also be put forward, past the hold on a listener's place. */
export function skippingClock() {
  const clock = monotonicClock();
  let ahead = 0;
  return {
    ...clock,
    now: () => clock.now() + ahead,
    skip(seconds) {
      ahead += seconds;
    },
  };
}

export const bearer = (key) => ({ Authorization: `Bearer ${key}` });

/** The header with which a browser would send back the cookie that `response` set. */
export const cookieOf = (response) => ({ Cookie: response.headers.getSetCookie()[0]?.split(';')[0] });

export const signIn = (base, key, headers = {}) =>
  fetch(`${base}/sign-in`, { method: 'POST', body: JSON.stringify({ key }), headers });

export const enter = (page, passphrase, headers = {}) =>
  fetch(page, { method: 'POST', body: new URLSearchParams({ passphrase }), redirect: 'manual', headers });

/** Gives the status of the upgrade, with the socket and what it receives if that is 101. It ends with its server. */
export function openSocket(url, headers = {}) {
  const socket = new WebSocket(url.replace(/^http/, 'ws'), { headers });
  const messages = [];
  const closed = new Promise((resolve) => socket.on('close', resolve));
  socket.on('message', (data, isBinary) => messages.push(isBinary ? data : JSON.parse(data)));
  return new Promise((resolve, reject) => {
    socket.on('open', () => resolve({ status: 101, socket, messages, closed }));
    socket.on('unexpected-response', (_request, response) => resolve({ status: response.resume().statusCode }));
    socket.on('error', reject);
  });
}
