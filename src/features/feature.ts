import type { Route, SocketRoute } from '../http/route.ts';

/**
 * What a feature gives the server. A feature is a folder here, with a function that declares what it needs and returns
 * one of these; `server/features.ts` lists those functions. Features do not import each other.
 */
export interface Feature {
  routes: readonly Route[];
  sockets?: readonly SocketRoute[];
  /**
   * For work that has to be waited for, such as binding a port. It is called once the routes are being served, and its
   * failure stops the start. What it returns is closed before anything else.
   */
  start?(): Promise<{ close(): unknown }> | undefined;
  /** Resolves once every process, timer and socket of the feature is gone. */
  close?(): unknown;
}
