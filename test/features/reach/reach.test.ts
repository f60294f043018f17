import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { freePort } from '../../../bench/support/ports.ts';
import { AddressRules } from '../../../src/access/address-rules.ts';
import { probeRoutes } from '../../../src/listen/probe-routes.ts';
import { PROBE_HOLD_SECONDS } from '../../../src/net/probe.ts';
import { checkPublicUrl } from '../../../src/net/public-url-check.ts';
import { listen } from '../../../src/server/network.ts';
import { skippingClock } from '../../support/access.ts';
import { serve } from '../../support/server.ts';

/** A server behind a proxy that has these faults. They can be changed while it runs. */
async function behindProxy(faults) {
  const seen = [];
  const proxy = createServer((incoming, response) => {
    seen.push(incoming.url);
    if (faults.status) return response.writeHead(faults.status, { Location: '/elsewhere' }).end('<html>');
    if (faults.impatient && incoming.url.includes('hold')) return response.writeHead(504).end();
    const path = faults.dropsQuery ? incoming.url.split('?')[0] : incoming.url;
    const headers = faults.hidesCaller ? {} : { 'X-Forwarded-For': '192.0.2.7' };
    const options = { host: '127.0.0.1', port: faults.port ?? server.port, path, headers, agent: false };
    request(options, (answer) => answer.pipe(response))
      .on('error', () => response.destroy())
      .end();
  });
  proxy.on('upgrade', ({ url, headers }, socket) => {
    if (faults.noSockets) return socket.end('HTTP/1.1 400 Bad Request\r\n\r\n');
    const onward = connect(server.port, '127.0.0.1');
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    pipeline(socket, onward, socket, () => {});
  });
  onTestFinished(() => proxy.close().closeAllConnections());
  const publicUrl = `http://127.0.0.1:${await listen(proxy, '127.0.0.1', 0, '')}/church`;
  const real = skippingClock();
  const clock = {
    ...real,
    after: (seconds, action) => real.after(seconds === PROBE_HOLD_SECONDS ? 0 : seconds, action),
  };
  const server = await serve({ publicUrl, clock });
  return { seen, clock, reach: async () => (await server.api('GET', '/reach')).body };
}

test('with no public URL, the audience follows from the link', async () => {
  const { api } = await serve({ denyListen: ['192.0.2.7'] });
  const expected = { audience: 'computer', checked: false, restricted: true, problems: [] };
  expect((await api('GET', '/reach')).body).toEqual(expected);
});

test('the public URL is tried only when a host asks, once for all who ask, and again later', async () => {
  const faults = {};
  const { seen, clock, reach } = await behindProxy(faults);
  expect(seen).toEqual([]);
  const good = { audience: 'computer', checked: true, restricted: false, problems: [] };
  expect([...(await Promise.all([reach(), reach()])), await reach()]).toEqual([good, good, good]);
  expect(seen).toHaveLength(2);
  faults.status = 502;
  clock.skip(61);
  expect((await reach()).audience).toBe('unknown');
  faults.status = undefined;
  clock.skip(6);
  expect(await reach()).toEqual(good);
});

test.for([
  [{ status: 502 }, /cannot reach Evensong\. Start the tunnel/],
  [{ status: 301 }, /a redirect.*--public-url/],
  [{ status: 403 }, /asks for a login/],
  [{ status: 200 }, /not from Evensong/],
  [{ noSockets: true }, /^WebSockets.*Upgrade/],
  [{ dropsQuery: true }, /^Blocking reloads.*query/],
  [{ impatient: true }, /^Blocking reloads.*wait at least/],
  [{ hidesCaller: true }, /set X-Forwarded-For/],
])('a proxy with the fault %j is told its cure', async ([faults, cure]) => {
  const { reach } = await behindProxy(faults);
  expect((await reach()).problems).toEqual([expect.stringMatching(cure)]);
});

test('another Evensong is not taken for this one', async () => {
  const { reach } = await behindProxy({ port: (await serve({ publicUrl: 'http://127.0.0.1/church' })).port });
  expect(await reach()).toMatchObject({ audience: 'unknown', problems: [expect.stringMatching(/Another Evensong/)] });
});

test('a closed port and a port without HTTPS are told apart', async () => {
  const problemsAt = async (publicUrl) => (await (await serve({ publicUrl })).api('GET', '/reach')).body.problems;
  expect(await problemsAt(`http://127.0.0.1:${await freePort()}`)).toEqual([expect.stringMatching(/Start the proxy/)]);
  const plain = await serve();
  expect(await problemsAt(`https://127.0.0.1:${plain.port}`)).toEqual([expect.stringMatching(/HTTPS is not working/)]);
});

test('a proxy that is not believed is named, until it is trusted', async () => {
  async function problemsWith(trustedProxies) {
    const { routes } = probeRoutes('id', { addresses: new AddressRules({ trustedProxies }), clock: skippingClock() });
    // The request of a proxy on another computer, which no test has.
    const request = { socket: { remoteAddress: '::ffff:172.30.83.1' }, headers: { 'x-forwarded-for': '192.0.2.7' } };
    const answer = await routes[0].handle({ request, response: { set() {} }, query: {} });
    const server = createServer((_request, response) => response.end(JSON.stringify(answer)));
    onTestFinished(() => server.close().closeAllConnections());
    const { problems } = await checkPublicUrl(`http://127.0.0.1:${await listen(server, '127.0.0.1', 0, '')}`, 'id');
    return problems.join('\n');
  }
  expect(await problemsWith([])).toContain('If 172.30.83.1 is your proxy, add it to --trusted-proxies.');
  expect(await problemsWith(['172.30.83.1'])).not.toContain('one address');
});

test('a room’s link given as the public URL is named, with the address to give', async () => {
  const port = await freePort();
  const { api } = await serve({ port, publicUrl: `http://127.0.0.1:${port}/church/r/main` });
  const { problems } = (await api('GET', '/reach')).body;
  expect(problems).toEqual([expect.stringContaining(`Give it http://127.0.0.1:${port}/church instead.`)]);
});
