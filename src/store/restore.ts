import { chmodSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { EvensongError } from '../base/errors.ts';
import { FileStore, flushFolder } from './files.ts';
import { DATA } from './folder.ts';
import { damagedBackup, type Manifest, readManifest } from './manifest.ts';
import { isInUse } from './sqlite-file.ts';

export interface RestoreResult {
  madeAt: string;
  files: number;
  /** Where what the data folder held before is now, if it held anything. */
  setAside: string | undefined;
}

function checkUnused(data: string): void {
  if (!isInUse(join(data, DATA.database))) return;
  throw new EvensongError('conflict', `Evensong is using ${data}. Stop it, then restore again.`);
}

/** Lays out a data folder in `draft`, with every file checked against its hash. */
async function unpack(backup: string, manifest: Manifest, draft: string, signal?: AbortSignal): Promise<void> {
  const store = new FileStore(join(draft, DATA.files));
  async function take(hash: string, path?: string): Promise<void> {
    if (!(await store.copy(join(backup, 'files', hash), { hash, signal }))) {
      throw damagedBackup(backup, `files/${hash} is missing or has changed`);
    }
    if (!path) return;
    chmodSync(store.pathOf(hash), 0o600);
    renameSync(store.pathOf(hash), join(draft, path));
  }
  mkdirSync(join(draft, DATA.recordings));
  await take(manifest.database, DATA.database);
  if (manifest.adminToken) await take(manifest.adminToken, DATA.adminToken);
  for (const [name, hash] of Object.entries(manifest.recordings)) await take(hash, join(DATA.recordings, name));
  for (const hash of manifest.files) await take(hash);
}

/**
 * Moves the old data aside and the draft in, and returns where the old data went. It renames only inside the data
 * folder, which may be a mount point. The database is the first out and the last in.
 */
function swap(data: string, draft: string): string | undefined {
  const incoming = [DATA.files, DATA.recordings, DATA.adminToken, DATA.database].filter((name) =>
    existsSync(join(draft, name)),
  );
  const outgoing = [...incoming.toReversed(), `${DATA.database}-wal`, `${DATA.database}-shm`].filter((name) =>
    existsSync(join(data, name)),
  );
  let aside: string | undefined;
  for (const name of outgoing) {
    aside ??= mkdtempSync(join(data, `before-restore-${new Date().toISOString().slice(0, 10)}-`));
    renameSync(join(data, name), join(aside, name));
  }
  for (const name of incoming) renameSync(join(draft, name), join(data, name));
  flushFolder(data);
  return aside;
}

/** Nothing in `data` is touched until the whole backup has been checked, and nothing in it is ever deleted. */
export async function restore(backup: string, data: string, signal?: AbortSignal): Promise<RestoreResult> {
  const manifest = await readManifest(backup);
  if (!manifest) {
    throw new EvensongError('not-found', `There is no backup in ${backup}. Name a folder that evensong backup made.`);
  }
  if (await readManifest(data)) {
    throw new EvensongError('invalid', `${data} is itself a backup. Name the server’s folder with --data.`);
  }
  checkUnused(data);
  mkdirSync(data, { recursive: true, mode: 0o700 });
  const draft = mkdtempSync(join(data, 'unfinished-restore-'));
  try {
    await unpack(backup, manifest, draft, signal);
    checkUnused(data);
    return { madeAt: manifest.madeAt, files: manifest.files.length, setAside: swap(data, draft) };
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
