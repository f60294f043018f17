import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { buffer } from 'node:stream/consumers';
import pLimit from 'p-limit';
import S3rver from 's3rver';
import { expect, onTestFinished } from 'vitest';
import { scratch } from './media.ts';

/**
 * s3rver, behind a door that notes each request. `interfere` may hold one up, or refuse it by giving a status and a
 * code. The door fails the test if a playlist in the bucket ever names a segment that is not.
 */
export async function startBucket() {
  const s3 = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: scratch(),
    configureBuckets: [{ name: 'church' }],
  });
  const { port } = await s3.run();
  // s3rver prunes empty folders, and trips over that if it has two requests at once.
  const inTurn = pLimit(1);
  const objects = new Map();
  let underWay = 0;
  async function pass(request, response) {
    const { method, url, headers } = request;
    const body = await buffer(request);
    bucket.maxAtOnce = Math.max(bucket.maxAtOnce, ++underWay);
    expect.soft(headers['x-amz-content-sha256']).toBe(createHash('sha256').update(body).digest('hex'));
    const [status, code] = (await bucket.interfere({ method, url })) ?? [];
    if (status || response.destroyed) {
      underWay--;
      return void response.writeHead(status ?? 500).end(`<Error><Code>${code}</Code><Key>${url}</Key></Error>`);
    }
    const [answer] = await inTurn(() =>
      once(forward({ host: '127.0.0.1', port, path: url, method, headers }).end(body), 'response'),
    );
    const text = await buffer(answer);
    bucket.requests.push({ method, url });
    if (method === 'PUT') objects.set(url, body);
    else objects.delete(url);
    const playlist = url.replace(/[^/]+$/, 'index.m3u8');
    const named = objects.get(playlist)?.toString().match(/^\w.*/gm) ?? [];
    expect.soft(named.filter((name) => !objects.has(playlist.replace('index.m3u8', name)))).toEqual([]);
    underWay--;
    response.writeHead(answer.statusCode).end(text);
  }
  // A test may end with requests under way.
  const door = createServer((request, response) => pass(request, response).catch(() => response.destroy()));
  door.listen(0, '127.0.0.1');
  await once(door, 'listening');
  // On a busy machine, a server that closes an idle connection can cross with the next request on it.
  for (const server of [door, s3.httpServer]) server.keepAliveTimeout = 0;
  onTestFinished(async () => {
    door.close().closeAllConnections();
    s3.httpServer.closeAllConnections();
    await s3.close();
  });
  const bucket = {
    settings: {
      s3Url: `http://127.0.0.1:${door.address().port}/church/sound`,
      s3PublicUrl: `http://127.0.0.1:${port}/church/sound`,
      s3Keys: { id: 'S3RVER', secret: 'S3RVER' },
    },
    requests: [],
    maxAtOnce: 0,
    interfere: (_request) => undefined,
    /** By s3rver's own listing. */
    keys: async () =>
      (await (await inTurn(() => fetch(`http://127.0.0.1:${port}/church`))).text()).match(/(?<=<Key>)[^<]+/g) ?? [],
  };
  return bucket;
}
