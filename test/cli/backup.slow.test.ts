import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { NO_SMALL_DISK, smallDisk } from '../../bench/faults/disk.ts';
import { hashOf, noiseFile } from '../../bench/faults/host.ts';
import { Scope } from '../../bench/support/scope.ts';
import { startServer } from '../../bench/support/server.ts';
import { SILENT_FRAME } from '../../src/audio/aac.ts';
import { backUp } from '../../src/store/backup.ts';
import { restore } from '../../src/store/restore.ts';
import { lockFile } from '../../src/store/sqlite-file.ts';
import { bearer } from '../support/access.ts';
import { scratch } from '../support/media.ts';
import { serve, TOKEN } from '../support/server.ts';
import { random } from '../support/sound.ts';

const evensong = (...args) => execa(process.execPath, ['dist/cli/main.js', ...args], { reject: false });
const manifestOf = (backup) => JSON.parse(readFileSync(join(backup, 'evensong-backup.json'), 'utf8'));
const stored = (folder) => readdirSync(join(folder, 'files')).filter((name) => name !== 'incoming');

/** Every file under a folder, with the hash of its bytes. */
const listing = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort()
    .map((name) => `${name} ${hashOf(readFileSync(join(folder, name)))}`);

/** A running server with a track for each title. */
async function church(...titles) {
  const server = await serve();
  const noise = random();
  async function add(title) {
    const [form, bytes] = [new FormData(), noiseFile(1, noise)];
    form.set('file', new Blob([bytes]), `${title}.au`);
    return { ...(await server.api('POST', '/tracks', form)).body, hash: hashOf(bytes) };
  }
  const tracks = [];
  for (const title of titles) tracks.push(await add(title));
  return { ...server, add, tracks, data: server.again.data, backup: join(scratch(), 'St Mary’s "backup\'') };
}

test('a backup of a running server comes back whole, with its token and its recording, and with no cache', async () => {
  const { api, room, tracks, data, backup } = await church('Hymn');
  await api('PUT', `/tracks/${tracks[0].id}/words`, Buffer.from('Abide with me'));
  await api('PATCH', '/rooms/main', { name: 'Vespers', passphrase: 'still waters' });
  writeFileSync(join(data, 'admin-token'), 'kept\n');
  writeFileSync(
    join(data, 'recordings', '1000.main.aac'),
    Buffer.concat(Array(470).fill(SILENT_FRAME)).subarray(0, -4),
  );
  for (const name of ['cache', 'time-shift']) {
    mkdirSync(join(data, name), { recursive: true });
    writeFileSync(join(data, name, 'made-again'), name);
  }
  expect(await evensong('backup', backup, '--data', data)).toMatchObject({ exitCode: 0, stderr: '' });
  // The track, the database, the token and the recording.
  expect(stored(backup)).toHaveLength(4);
  expect(statSync(join(backup, 'files')).mode & 0o077).toBe(0);

  const restored = join(scratch(), 'new');
  expect(await evensong('restore', backup, '--data', restored)).toMatchObject({ exitCode: 0, stderr: '' });
  expect(readdirSync(restored).sort()).toEqual(['admin-token', 'evensong.db', 'files', 'recordings']);
  expect(readFileSync(join(restored, 'admin-token'), 'utf8')).toBe('kept\n');
  expect(statSync(join(restored, 'admin-token')).mode & 0o077).toBe(0);
  const again = await serve({ data: restored });
  expect(await again.room()).toMatchObject({
    name: 'Vespers',
    hasPassphrase: true,
    streamKey: (await room()).streamKey,
  });
  expect((await again.api('GET', `/tracks/${tracks[0].id}/words`)).body.verses).toEqual([{ text: 'Abide with me' }]);
  const file = await fetch(`${again.base}/api/tracks/${tracks[0].id}/file`, { headers: bearer(TOKEN) });
  expect(hashOf(Buffer.from(await file.arrayBuffer()))).toBe(tracks[0].hash);
  const lengths = async () => (await again.api('GET', '/tracks')).body.map(({ seconds }) => Math.round(seconds));
  await expect.poll(lengths).toEqual([1, 10]);
});

test('a later backup copies only what is new, and lets go of what was deleted', async () => {
  const { api, add, tracks, data, backup } = await church('Stays', 'Goes');
  expect(await backUp(data, backup)).toEqual({ files: 2, copied: 2, lost: [] });
  await api('DELETE', `/tracks/${tracks[1].id}`);
  const added = await add('New');
  expect(await backUp(data, backup)).toEqual({ files: 2, copied: 1, lost: [] });
  expect(stored(backup).sort()).toEqual([tracks[0].hash, added.hash, manifestOf(backup).database].sort());
});

test('tracks that are deleted and added during a backup leave it consistent', async () => {
  const { api, add, tracks, data, backup } = await church('A', 'B', 'C', 'D');
  // Files are copied in the order of their hashes.
  const [first, , , last] = tracks.toSorted((a, b) => a.hash.localeCompare(b.hash));
  const path = join(data, 'files', first.hash);
  const bytes = readFileSync(path);
  rmSync(path);
  await execa('mkfifo', [path]);
  const backingUp = backUp(data, backup);
  // Opening a pipe waits for its reader, so the backup now has its snapshot and is held at its first file.
  const pipe = await open(path, 'w');
  await api('DELETE', `/tracks/${last.id}`);
  await add('E');
  rmSync(path);
  writeFileSync(path, bytes);
  await pipe.writeFile(bytes).finally(() => pipe.close());
  expect(await backingUp).toEqual({ files: 4, copied: 4, lost: [] });

  const restored = scratch();
  await restore(backup, restored);
  expect(stored(restored).sort()).toEqual(stored(data).sort());
  expect((await (await serve({ data: restored })).api('GET', '/tracks')).body).toEqual(
    (await api('GET', '/tracks')).body,
  );
});

test('a file that the server has lost is named, unless the backup has it from before', async () => {
  const { add, tracks, data, backup } = await church('Safe');
  await backUp(data, backup);
  rmSync(join(data, 'files', tracks[0].hash));
  writeFileSync(join(data, 'files', (await add('Rotten')).hash), 'rot');
  expect(await evensong('backup', backup, '--data', data)).toMatchObject({
    exitCode: 1,
    stderr: 'The file of "Rotten" is missing or damaged. Import it again.',
  });
  expect(manifestOf(backup).files).toEqual([tracks[0].hash]);
});

test('a backup that is refused or interrupted leaves the one before as it was', async () => {
  const { add, data, backup } = await church('Hymn');
  await backUp(data, backup);
  await add('New');
  const before = listing(backup);
  await expect(backUp((await church()).data, backup)).rejects.toThrow('the backup of another data folder');
  await expect(backUp(scratch(), backup)).rejects.toThrow('is not a data folder');
  await expect(backUp(data, data)).rejects.toThrow('holds other files');
  await expect(backUp(data, backup, AbortSignal.abort(new Error('Ctrl-C')))).rejects.toThrow('Ctrl-C');
  const held = lockFile(join(backup, 'evensong-backup.lock'));
  await expect(backUp(data, backup)).rejects.toThrow('Another backup');
  held.release();
  expect(listing(backup)).toEqual(before);
});

test('a backup onto a disk that fills says so, and the one before can still be restored', ({ skip }) =>
  Scope.run(async (scope) => {
    const disk = (await smallDisk(scope, 2)) ?? skip(NO_SMALL_DISK);
    const { add, data } = await church('Hymn');
    const [enter, ...command] = [...disk.wrap, process.execPath, resolve('dist/cli/main.js')];
    const backUpThere = () =>
      execa(enter, [...command, 'backup', join(disk.path, 'b'), '--data', data], { reject: false });
    expect((await backUpThere()).exitCode).toBe(0);
    await add('New');
    await disk.fill();
    expect(await backUpThere()).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/^The backup failed .* Free some space.*$/),
    });
    expect((await restore(join(disk.outside, 'b'), scratch())).files).toBe(1);
  }));

test('a restore waits for the server to stop, and sets aside what it replaces', async () => {
  const { data, backup } = await church('Hymn');
  await backUp(data, backup);
  const target = scratch();
  await Scope.run(async (scope) => {
    const server = await startServer(scope, { flags: ['--data', target] });
    await server.api('PATCH', '/rooms/main', { name: 'Newer' });
    expect(await evensong('restore', backup, '--data', target)).toMatchObject({
      exitCode: 1,
      stderr: `Evensong is using ${target}. Stop it, then restore again.`,
    });
    process.kill(server.pid, 'SIGKILL');
    await server.exited;
  });
  const { setAside } = await restore(backup, target);
  expect((await (await serve({ data: target })).api('GET', '/tracks')).body).toHaveLength(1);
  expect((await (await serve({ data: setAside })).room()).name).toBe('Newer');
});

test('a damaged or newer backup is refused before anything is touched, and a damaged database is no obstacle', async () => {
  const { tracks, data, backup } = await church('Hymn');
  await backUp(data, backup);
  const manifest = manifestOf(backup);
  const target = scratch();
  writeFileSync(join(target, 'evensong.db'), 'not a database, but not ours to delete');
  const before = listing(target);
  const withManifest = (changes) => ['evensong-backup.json', JSON.stringify({ ...manifest, ...changes })];
  for (const [[name, content], message] of [
    [[`files/${tracks[0].hash}`, 'rot'], `is damaged: files/${tracks[0].hash} is missing or has changed`],
    [[`files/${manifest.database}`], 'is damaged: files/'],
    [['evensong-backup.json', '{"layout":'], 'is damaged: evensong-backup.json cannot be read'],
    [['evensong-backup.json'], 'There is no backup in'],
    [withManifest({ recordings: { '../outside.aac': manifest.database } }), 'is damaged'],
    [withManifest({ format: manifest.format + 1 }), 'made by a newer Evensong'],
    [withManifest({ layout: 2, files: {} }), 'made by a newer Evensong'],
  ]) {
    const copy = scratch();
    cpSync(backup, copy, { recursive: true });
    if (content) writeFileSync(join(copy, name), content);
    else rmSync(join(copy, name));
    await expect(restore(copy, target)).rejects.toThrow(message);
    expect([listing(target), readdirSync(target)]).toEqual([before, ['evensong.db']]);
  }
  await expect(restore(backup, backup)).rejects.toThrow('is itself a backup');
  expect(listing((await restore(backup, target)).setAside)).toEqual(before);
  expect(existsSync(join(target, 'files', tracks[0].hash))).toBe(true);
});
