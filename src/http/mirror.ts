import type { Parts } from './parts.ts';
import type { Route } from './route.ts';

export function mirrorRoutes(_parts: Parts): Route[] {
  return [];
}
