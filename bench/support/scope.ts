import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa, type Options, type ResultPromise } from 'execa';

/** Owns what one run starts. */
export class Scope {
  readonly #cleanUps: (() => unknown)[] = [];

  static async run<Result>(work: (scope: Scope) => Promise<Result>): Promise<Result> {
    const scope = new Scope();
    try {
      return await work(scope);
    } finally {
      await scope.close();
    }
  }

  async close(): Promise<void> {
    for (const cleanUp of this.#cleanUps.splice(0).reverse()) await cleanUp();
  }

  defer(cleanUp: () => unknown): void {
    this.#cleanUps.push(cleanUp);
  }

  folder(): string {
    const path = mkdtempSync(join(tmpdir(), 'evensong-bench-'));
    this.defer(() => rmSync(path, { recursive: true, force: true, maxRetries: 5 }));
    return path;
  }

  start(file: string, args: string[], options: Options = {}): ResultPromise {
    const child = execa(file, args, {
      stdio: 'ignore',
      buffer: false,
      reject: false,
      forceKillAfterDelay: 2000,
      ...options,
    });
    this.defer(() => {
      child.kill();
      return child;
    });
    return child;
  }
}
