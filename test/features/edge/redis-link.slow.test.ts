import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { freePort } from '../../../bench/support/ports.ts';
import { startRedis } from '../../../bench/support/redis.ts';
import { openRedisLink } from '../../../src/features/edge/redis-link.ts';
import { manualClock } from '../../support/clock.ts';
import { quietLog } from '../../support/media.ts';
import { findProgram } from '../../support/programs.ts';
import { testScope } from '../../support/scope.ts';

/** A way to Redis whose open connections can go silent without closing, as behind a router that has forgotten them. */
async function forgetfulRouter(port) {
  const pairs = [];
  const server = createServer((near) => {
    const far = connect(port, '127.0.0.1').on('error', () => near.destroy());
    near
      .on('error', () => {})
      .pipe(far)
      .pipe(near);
    pairs.push([near, far]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of pairs.flat()) socket.destroy();
  });
  const forget = () => {
    for (const socket of pairs.flat()) socket.unpipe().resume();
  };
  return { port: server.address().port, forget, connections: () => pairs.length };
}

test('a link that has gone silent is replaced, however much is written to it, and a working one is kept', async ({
  skip,
}) => {
  findProgram('redis-server', skip);
  const port = await freePort();
  startRedis(testScope(), port);
  const router = await forgetfulRouter(port);
  const clock = manualClock();
  const heard = [];
  async function open(side, port, clock) {
    const onMessage = (message) => side === 'edge' && heard.push(message);
    const link = await openRedisLink({
      url: `redis://127.0.0.1:${port}`,
      side,
      schema: z.string(),
      clock,
      log: quietLog,
      onMessage,
    });
    onTestFinished(() => link.close());
    return link;
  }
  const [edge, server] = [await open('edge', router.port, clock), await open('server', port, manualClock())];
  const reaches = (text) => expect.poll(() => server.send(text) ?? heard).toContain(text);
  await reaches('before');

  const connections = router.connections();
  for (let second = 0; second < 8; second++) {
    clock.advance(1);
    await reaches(`second ${second}`);
  }
  expect(router.connections()).toBe(connections);

  router.forget();
  await expect.poll(() => edge.send('report') ?? clock.advance(1) ?? router.connections()).toBeGreaterThan(connections);
  await reaches('after');
});
