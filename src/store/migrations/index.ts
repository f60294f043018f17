import { readdirSync } from 'node:fs';

/** Such as `001-library.ts`, or the same with `.js` once it is built. */
const FILE_NAME = /^(\d{3})-[\w-]+\.[jt]s$/;

async function load(name: string, index: number): Promise<string> {
  if (Number(FILE_NAME.exec(name)?.[1]) !== index + 1) {
    throw new Error(
      `Expected migration ${index + 1}, but found ${name}. Number them from 001, with no gaps or repeats.`,
    );
  }
  const migration: { default: string } = await import(`./${name}`);
  return migration.default;
}

const names = readdirSync(new URL('.', import.meta.url)).filter((name) => FILE_NAME.test(name));

/**
 * The SQL of each numbered file in this folder. The database's format version is how many of these it has run, so a
 * released migration never changes.
 */
export const MIGRATIONS: readonly string[] = await Promise.all(names.sort().map(load));
