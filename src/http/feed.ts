import type { Server } from 'node:http';
import type { Parts } from './parts.ts';
import type { Endpoint } from './route.ts';

export const FEED_ENDPOINTS: readonly Endpoint[] = [];

export function serveFeeds(_server: Server, _parts: Parts): { close(): void } {
  return { close() {} };
}
