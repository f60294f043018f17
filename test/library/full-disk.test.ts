import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fillDatabases } from '../support/disk.ts';
import { generate, scratch } from '../support/media.ts';
import { serve } from '../support/server.ts';

test('a track’s words and waveform can be read for the first time on a full disk', async () => {
  const { api, upload } = await serve();
  const { id } = await upload(await generate(join(scratch(), 'hymn.flac'), 'sine=d=1', '-metadata', 'lyrics=Amen'));
  fillDatabases();
  expect.soft((await api('GET', `/tracks/${id}/words`)).body).toMatchObject({ verses: [{ text: 'Amen' }] });
  expect.soft((await api('GET', `/tracks/${id}/waveform`)).body.peaks).toHaveLength(240);
});
