import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../src/store/database.ts';
import { MIGRATIONS } from '../../src/store/migrations/index.ts';
import { snapshotDatabase } from '../../src/store/sqlite-file.ts';
import { scratch } from '../support/media.ts';

const OPEN_FILES = '/proc/self/fd';

function openFiles() {
  const links = readdirSync(OPEN_FILES).map((name) => join(OPEN_FILES, name));
  return links.filter((link) => existsSync(link)).map((link) => readlinkSync(link));
}

test.runIf(existsSync(OPEN_FILES))('a snapshot is closed once it is read, so that Windows can delete it', () => {
  const [original, snapshot] = ['evensong.db', "it's a copy"].map((name) => join(scratch(), name));
  const database = new Database(original);
  expect(snapshotDatabase(original, snapshot)).toMatchObject({ format: MIGRATIONS.length, files: [] });
  const open = openFiles();
  database.close();
  expect(open).toContain(original);
  expect(open).not.toContain(snapshot);
});
