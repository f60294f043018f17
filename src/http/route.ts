import type { Request, Response } from 'express';

/** Who may call a route. */
export type Access = 'anyone' | 'admin';

/** Every route states its access rule. A handler reports a failure by throwing an `EvensongError`. */
export interface Route {
  method: 'get' | 'post' | 'put' | 'patch' | 'delete';
  path: string;
  access: Access;
  /** With `json`, the body is parsed into `request.body`; otherwise the handler reads the request itself. */
  body?: 'json';
  handle(request: Request, response: Response): void | Promise<void>;
}

/** A named part of the route's path. */
export function param(request: Request, name: string): string {
  return String(request.params[name]);
}
