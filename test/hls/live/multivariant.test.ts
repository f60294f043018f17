import { expect, test } from 'vitest';
import { renderMultivariant } from '../../../src/hls/live/multivariant.ts';

const sounds = [
  { name: 'audio', bitrate: 128_000 },
  { name: 'low', bitrate: 48_000 },
];
const pictures = [{ name: '360p', width: 640, height: 360, frameRate: 30, codec: 'avc1.4d401e', peakBitrate: 7e5 }];
const variantsOf = (text) => text.split('\n').filter((line) => /^\w/.test(line));

// VLC begins with the lightest variant, and loses the sound on moving from sound alone to a picture.
test('variants with a picture and without are never offered together', () => {
  const withPicture = renderMultivariant({ sounds, pictures }, 'all', String);
  expect(variantsOf(withPicture)).toEqual(['360p']);
  expect(withPicture).toMatch(/TYPE=AUDIO,GROUP-ID="sound".*URI="audio"\n.*AUDIO="sound"\n360p/);
  expect(variantsOf(renderMultivariant({ sounds, pictures }, 'sound', String))).toEqual(['audio', 'low']);
  expect(variantsOf(renderMultivariant({ sounds, pictures: [] }, 'all', String))).toEqual(['audio', 'low']);
});
