import type { z } from 'zod';
import type { Clock } from '../../base/clock.ts';
import { EvensongError, messageOf } from '../../base/errors.ts';
import type { Log } from '../../base/log.ts';

const RETRY_MS = 500;
const MAX_UNSENT = 20_000;
const PING_EVERY_SECONDS = 1;
/** Redis answers each ping, so a link from which nothing has come for this many is dead, whatever its socket says. */
const MAX_UNANSWERED_PINGS = 5;

/** One side's link to the other. What is sent while Redis is away is dropped, not queued. */
export interface RedisLink<Out> {
  send(message: Out): void;
  close(): void;
}

export interface RedisLinkOptions<In> {
  url: string;
  side: 'server' | 'edge';
  schema: z.ZodType<In>;
  clock: Clock;
  log: Log;
  onMessage(message: In): void;
}

interface Connection {
  publish(text: string): unknown;
  ping(): unknown;
  close(): unknown;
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
  clock,
  log,
  onMessage,
}: RedisLinkOptions<In>): Promise<RedisLink<Out>> {
  const { from, to } = channelsOf(url, side);
  // Loaded here, so that a server with no edges does not pay for it.
  const { createClient } = await import('@redis/client');

  let isClosed = false;
  let hasComplained = false;
  let unanswered = 0;

  function complain(error: unknown): void {
    if (!hasComplained && !isClosed) log.warn({ cause: messageOf(error) }, 'Redis cannot be reached');
    hasComplained = true;
  }

  function noteHeard(): void {
    unanswered = 0;
  }

  function receive(text: string): void {
    noteHeard();
    try {
      onMessage(schema.parse(JSON.parse(text)));
    } catch (error) {
      log.warn({ err: error }, 'a message from Redis was passed over');
    }
  }

  function connect(): Connection {
    const client = createClient({
      url,
      // With RESP3 one connection can both subscribe and publish.
      RESP: 3,
      disableOfflineQueue: true,
      commandsQueueMaxLength: MAX_UNSENT,
      socket: { reconnectStrategy: () => RETRY_MS },
    });
    client.on('error', complain).on('ready', () => {
      noteHeard();
      hasComplained = false;
      log.info({}, 'Redis is connected');
      client.subscribe(from, receive).catch(complain);
    });
    client.connect().catch(complain);
    return {
      publish: (text) => client.isReady && client.publish(to, text).catch(complain),
      ping: () => client.isReady && client.ping().then(noteHeard, complain),
      close: () => client.isOpen && client.destroy(),
    };
  }

  let connection = connect();
  // A socket's own time-out would never fire, as each thing that we write starts it again.
  const stopPinging = clock.every(PING_EVERY_SECONDS, () => {
    if (unanswered++ < MAX_UNANSWERED_PINGS) return void connection.ping();
    complain('it has stopped answering');
    noteHeard();
    connection.close();
    connection = connect();
  });

  return {
    send: (message) => void connection.publish(JSON.stringify(message)),
    close() {
      isClosed = true;
      stopPinging();
      connection.close();
    },
  };
}
