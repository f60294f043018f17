import { onTestFinished } from 'vitest';
import { Scope } from '../../bench/support/scope.ts';

/** For the pieces that tests share with the benchmarks. It is closed when the test ends. */
export function testScope() {
  const scope = new Scope();
  onTestFinished(() => scope.close());
  return scope;
}
