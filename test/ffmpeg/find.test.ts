import { expect, test } from 'vitest';
import { findFfmpeg, firstWorking } from '../../src/ffmpeg/find.ts';
import { ffmpeg } from '../support/media.ts';

test('FFMPEG_BIN comes first, and is passed over with a warning if it is not an ffmpeg', async () => {
  expect(await findFfmpeg({ FFMPEG_BIN: ffmpeg.path })).toEqual({ path: ffmpeg.path, version: ffmpeg.version });
  expect((await findFfmpeg({ FFMPEG_BIN: process.execPath })).warning).toContain('is not a working ffmpeg');
});

test('with no ffmpeg anywhere, the error says what to do', async () => {
  await expect(firstWorking([{ path: undefined }, { path: 'no-such-ffmpeg' }])).rejects.toThrow(
    'ffmpeg was not found. Install ffmpeg, or set FFMPEG_BIN to its full path.',
  );
});
