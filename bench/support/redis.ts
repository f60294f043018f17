import type { ResultPromise } from 'execa';
import type { Scope } from './scope.ts';

/** It keeps nothing, and its clients wait for it by themselves. */
export function startRedis(scope: Scope, port: number, ...flags: string[]): ResultPromise {
  const place = ['--bind', '127.0.0.1', '--port', String(port), '--dir', scope.folder()];
  return scope.start('redis-server', [...place, '--save', '', ...flags]);
}
