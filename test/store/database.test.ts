import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '../../src/store/database.ts';
import { scratch } from '../support/media.ts';

const FIRST = "CREATE TABLE hymns (title TEXT); INSERT INTO hymns VALUES ('Abide with me')";
const SECOND = 'ALTER TABLE hymns ADD COLUMN verses INTEGER DEFAULT 8';

function hymns(path, migrations) {
  const database = new Database(path, migrations);
  const rows = database.all('SELECT * FROM hymns');
  database.close();
  return rows;
}

test('migrations run once each, all or not at all, and a newer format is refused', () => {
  const path = join(scratch(), 'test.db');
  hymns(path, [FIRST]);
  expect(() => hymns(path, [FIRST, SECOND, 'NOT SQL'])).toThrow(/syntax/);
  expect(hymns(path, [FIRST])).toEqual([{ title: 'Abide with me' }]);
  expect(hymns(path, [FIRST, SECOND])).toEqual([{ title: 'Abide with me', verses: 8 }]);
  expect(() => hymns(path, [FIRST])).toThrow(/newer Evensong/);
});
