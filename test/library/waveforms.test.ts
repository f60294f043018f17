import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generate, scratch } from '../support/media.ts';
import { serve } from '../support/server.ts';

test('a waveform has the shape of its sound, and goes with its track', async () => {
  const { api, upload } = await serve();
  const steps = 'aevalsrc=sin(2*PI*1000*t)*0.2*floor(t):d=3:s=48000';
  const { id } = await upload(await generate(join(scratch(), 'steps.wav'), steps));
  const answers = await Promise.all([1, 2].map(() => api('GET', `/tracks/${id}/waveform`)));
  const peaks = [0, 0.5, 1].flatMap((peak) => Array(80).fill(peak));
  expect(answers.map(({ body }) => body)).toEqual([{ peaks }, { peaks }]);
  await api('DELETE', `/tracks/${id}`);
  expect((await api('GET', `/tracks/${id}/waveform`)).status).toBe(404);
});
