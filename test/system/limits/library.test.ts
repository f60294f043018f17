import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { readTags } from '../../../src/library/tags.ts';
import { EncodeJob } from '../../../src/services/compile/encode-job.ts';
import { readServiceFile } from '../../../src/services/file/read.ts';
import { generate, scratch } from '../../support/media.ts';
import { serverInTest } from '../../support/services.ts';
import { times } from './rig.ts';

test('200 imports are under way at once', async () => {
  const { library } = await serverInTest();
  const imports = times(201, () => library.import('a.mp3', new PassThrough()));
  for (const each of imports) each.catch(() => {});
  await expect(Promise.race(imports)).rejects.toThrow('200 imports are under way');
  await expect(imports[200]).rejects.toThrow('200 imports are under way');
});

test('a cover has 10 MB', async () => {
  const path = await generate(join(scratch(), 'a.mp3'), 'sine=d=0.1', '-id3v2_version', '0');
  const sound = readFileSync(path);
  const uint32 = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  async function coverOf(bytes) {
    const picture = Buffer.concat([Buffer.from('\0image/png\0\x03\0'), Buffer.alloc(bytes)]);
    const frame = Buffer.concat([Buffer.from('APIC'), uint32(picture.length), Buffer.alloc(2), picture]);
    const size = [21, 14, 7, 0].map((shift) => (frame.length >> shift) & 0x7f);
    writeFileSync(path, Buffer.concat([Buffer.from('ID3\x03\0\0'), Buffer.from(size), frame, sound]));
    return (await readTags(path, 'a.mp3')).cover?.data.length;
  }
  expect([await coverOf(10e6), await coverOf(10e6 + 1)]).toEqual([10e6, undefined]);
});

test('a service file has 1 MB', async () => {
  const path = join(scratch(), 'a.m3u');
  const read = (bytes) => {
    writeFileSync(path, 'a.mp3\n#'.padEnd(bytes));
    return readServiceFile(path);
  };
  expect((await read(1e6)).items).toHaveLength(1);
  await expect(read(1e6 + 1)).rejects.toThrow('over 1 MB');
});

test('20 downloads are prepared at once, and 32 replaced versions stay playable', async () => {
  const { save, serviceLinks, url } = await serverInTest();
  const version = (n, id?) => save([{ kind: 'silence', seconds: 3000 + n }], { background: null }, id);
  const { id, hlsUrl } = await version(0);
  const key = hlsUrl.slice(url.length).split('/')[2];
  const [previews, downloads] = [[], []];
  for (let n = 0; n <= 32; n++) {
    await version(n, id);
    previews.push(serviceLinks.preview(key).id);
    if (n <= 20) downloads.push(serviceLinks.download(key, 'mp3', async () => {}).catch((error) => [n, error.message]));
  }
  expect(await Promise.race(downloads)).toEqual([20, expect.stringContaining('20 downloads are being prepared')]);
  expect(serviceLinks.preview(key, previews[1]).id).toBe(previews[1]);
  expect(() => serviceLinks.preview(key, previews[0])).toThrow('The service has changed');
});

test('10,000 requests wait for one part to be compiled', async () => {
  const job = new EncodeJob({}, [0]);
  const waiting = times(10_000, () => job.wait(0));
  await expect(job.wait(0)).rejects.toThrow('Too many requests');
  job.made(0);
  await Promise.all(waiting);
});
