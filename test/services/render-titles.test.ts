import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readServiceFile } from '../../src/services/file/read.ts';
import { renderService } from '../../src/services/render.ts';
import { ffmpeg, generate, scratch } from '../support/media.ts';

test('a render has the titles that only ffmpeg can read', async () => {
  const folder = scratch();
  const names = ['a.aiff', 'b.caf', 'c.mka'];
  await Promise.all(names.map((name) => generate(join(folder, name), 'sine=440:d=0.5', '-metadata', 'title=Noël')));
  writeFileSync(join(folder, 'carols.m3u'), names.join('\n'));
  const service = await readServiceFile(join(folder, 'carols.m3u'));
  const { items } = await renderService(service, join(folder, 'out.wav'), { ffmpeg });
  expect(items.map(({ title }) => title)).toEqual(['Noël', 'Noël', 'Noël']);
});
