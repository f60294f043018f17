import type { Parts } from './parts.ts';
import type { Route } from './route.ts';

export function outputRoutes(_parts: Parts): Route[] {
  return [];
}
