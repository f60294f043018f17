import type { Parts } from './parts.ts';
import type { Route } from './route.ts';

export function inputRoutes(_parts: Parts): Route[] {
  return [];
}
