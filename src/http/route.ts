import type { IncomingMessage } from 'node:http';
import type { Request, Response } from 'express';
import type { WebSocket } from 'ws';
import type { z } from 'zod';
import type { Access, Grant } from '../access/rules.ts';

export const FORM = 'application/x-www-form-urlencoded';

/** One line of the table from which come the access checks, the validation and the OpenAPI document. */
export interface Endpoint {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  /** The access rule is about the room in `:room`, or else the track or service in `:id`. */
  path: string;
  access: Access;
  summary: string;
  query?: z.ZodObject;
  /** The body is read as JSON whatever type it declares, since `curl -d` labels JSON as a form. */
  body?: z.ZodType;
  /** The media type of a body that is not JSON. A `FORM` is checked by `body`; any other is the handler's to read. */
  consumes?: string;
  /** The JSON that the handler returns. */
  answer?: z.ZodType;
  /** The media type of what the handler sends by itself. With neither this nor `answer`, the answer is empty. */
  produces?: string;
  /** On success, if not 200 (or 204 for an empty answer). */
  status?: number;
}

/** Ids of tracks and services. A field that was left out names nothing. */
export type ItemIds = readonly (string | null | undefined)[];

/** A request that has passed its route's rule and schemas. */
export interface Call<Body = unknown, Query = unknown> {
  request: Request;
  response: Response;
  caller: readonly Grant[];
  body: Body;
  query: Query;
  /** A named part of the route's path. */
  param(name: string): string;
}

/** An endpoint that express serves. A handler reports a failure by throwing an `EvensongError`. */
export interface Route<Body = unknown, Query = unknown, Answer = unknown> extends Endpoint {
  query?: z.ZodObject & z.ZodType<Query>;
  body?: z.ZodType<Body>;
  answer?: z.ZodType<Answer>;
  /** The ids of the tracks and services that the body names. The guard refuses any that the caller may not play. */
  usesItems?(call: Call<Body, Query>): ItemIds;
  handle(call: Call<Body, Query>): NoInfer<Answer> | Promise<NoInfer<Answer>>;
  /** Answers a caller whom the rule keeps out, where a person would otherwise be shown JSON. */
  refuse?(request: Request, response: Response, error: unknown): void;
}

/** Types a handler by the schemas beside it. */
export function route<Body, Query, Answer>(definition: Route<Body, Query, Answer>): Route {
  return definition;
}

/** A WebSocket of one room. */
export interface SocketRoute extends Endpoint {
  /** Throws to refuse the upgrade. The function that it returns is given the open socket. */
  prepare(roomId: string, query: unknown, request: IncomingMessage): (socket: WebSocket) => void;
  maxMessageBytes: number;
  /** Releases whatever outlives its sockets, when the server stops. */
  close?(): void;
}

/** Served by the server and by its edges. */
export const LISTENER_SOCKET: Omit<SocketRoute, 'prepare'> = {
  method: 'get',
  path: '/r/:room/socket',
  access: 'listener',
  summary: 'The clock, what is playing, and who is here',
  status: 101,
  maxMessageBytes: 1024,
};

/** Other folders import these types from here, so that only `http/` depends on express. */
export type { Request, Response };
