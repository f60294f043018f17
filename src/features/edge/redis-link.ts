import type { z } from 'zod';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';

const RETRY_MS = 500;
const MAX_UNSENT = 20_000;
/** Both sides speak twice a second when there is an edge, and ping otherwise, so this much silence is a dead link. */
const SILENT_MS = { ping: 2000, max: 6000 };

/** One side's link to the other. What is sent while Redis is away is dropped, not queued. */
export interface RedisLink<Out> {
  send(message: Out): void;
  close(): void;
}

export interface RedisLinkOptions<In> {
  url: string;
  side: 'server' | 'edge';
  schema: z.ZodType<In>;
  log: Log;
  onMessage(message: In): void;
}

/** Channels are shared by all of a Redis's databases, so the number in the URL goes into their names. */
function channelsOf(url: string, side: RedisLinkOptions<unknown>['side']): { from: string; to: string } {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  const [, database] = /^\/?(\d*)$/.exec(parsed?.pathname ?? '') ?? [];
  if (!/^rediss?:$/.test(parsed?.protocol ?? '') || database === undefined) {
    throw new EvensongError('invalid', '--redis-url must be an address such as redis://:password@127.0.0.1:6379.');
  }
  const name = (sender: string): string => `evensong:1:${database || 0}:${sender}`;
  return { from: name(side === 'edge' ? 'server' : 'edge'), to: name(side) };
}

/** Resolves without waiting for Redis, and keeps trying to reach it. */
export async function openRedisLink<In, Out>({
  url,
  side,
  schema,
  log,
  onMessage,
}: RedisLinkOptions<In>): Promise<RedisLink<Out>> {
  const { from, to } = channelsOf(url, side);
  // Loaded here, so that a server with no edges does not pay for it.
  const { createClient } = await import('@redis/client');
  const client = createClient({
    url,
    // With RESP3 one connection can both subscribe and publish.
    RESP: 3,
    disableOfflineQueue: true,
    commandsQueueMaxLength: MAX_UNSENT,
    pingInterval: SILENT_MS.ping,
    socket: { socketTimeout: SILENT_MS.max, reconnectStrategy: () => RETRY_MS },
  });
  let fault: string | undefined;
  const complain = (error: unknown): void => {
    if (fault === undefined && client.isOpen) log.warn({ cause: messageOf(error) }, 'Redis cannot be reached');
    fault = messageOf(error);
  };
  const receive = (text: string): void => {
    try {
      onMessage(schema.parse(JSON.parse(text)));
    } catch (error) {
      log.warn({ err: error }, 'a message from Redis was passed over');
    }
  };
  client.on('error', complain).on('ready', () => {
    fault = undefined;
    log.info({}, 'Redis is connected');
    client.subscribe(from, receive).catch(complain);
  });
  client.connect().catch(complain);
  return {
    send(message) {
      if (client.isReady) client.publish(to, JSON.stringify(message)).catch(complain);
    },
    close() {
      if (client.isOpen) client.destroy();
    },
  };
}
