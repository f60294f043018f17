import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { EvensongError } from '../base/errors.ts';
import { FileStore } from './files.ts';
import { DATA } from './folder.ts';
import { BACKUP_LAYOUT, hashesIn, MANIFEST, type Manifest, readManifest, writeManifest } from './manifest.ts';
import { MIGRATIONS } from './migrations/index.ts';
import { lockFile, type SnapshotContents, snapshotDatabase } from './sqlite-file.ts';

const LOCK = 'evensong-backup.lock';
/**
 * The database is copied again only if a track was deleted while the files were being copied, so few tries are ever
 * needed.
 */
const MAX_SNAPSHOTS = 20;

export interface BackupResult {
  /** How many of the library's files the backup holds, and how many of them it had to copy. */
  files: number;
  copied: number;
  /** The titles of tracks whose file is missing or damaged in the data folder, and is in no earlier backup here. */
  lost: string[];
}

const sizeOf = (path: string): number | undefined => statSync(path, { throwIfNoEntry: false })?.size;
const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder) : []);

/** One refresh of a backup. Until its manifest is written, the backup that was there stays whole. */
class Refresh {
  readonly #data: string;
  readonly #backup: string;
  readonly #store: FileStore;
  readonly #signal: AbortSignal | undefined;
  #copied = 0;

  constructor(data: string, backup: string, signal: AbortSignal | undefined) {
    this.#data = data;
    this.#backup = backup;
    this.#signal = signal;
    mkdirSync(join(backup, 'files'), { recursive: true, mode: 0o700 });
    this.#store = new FileStore(join(backup, 'files'));
  }

  async run(): Promise<BackupResult> {
    const earlier = await readManifest(this.#backup);
    // Recordings are copied before the database, so that one which ends meanwhile is still in the backup, as a track.
    const recordings = await this.#copyRecordings();
    const adminToken = await this.#store.copy(join(this.#data, DATA.adminToken), { signal: this.#signal });
    const { files, lost, ...database } = await this.#copyLibrary(earlier);
    const manifest = {
      layout: BACKUP_LAYOUT,
      madeAt: new Date().toISOString(),
      ...database,
      adminToken,
      recordings,
      files,
    };
    await writeManifest(this.#backup, manifest);
    this.#store.keepOnly(new Set(hashesIn(manifest)));
    return { files: files.length, copied: this.#copied, lost };
  }

  async #copyRecordings(): Promise<Manifest['recordings']> {
    const folder = join(this.#data, DATA.recordings);
    const recordings: Manifest['recordings'] = {};
    for (const name of namesIn(folder).filter((name) => /^\w[\w.-]*\.aac$/.test(name))) {
      const hash = await this.#store.copy(join(folder, name), { signal: this.#signal });
      if (hash) recordings[name] = hash;
    }
    return recordings;
  }

  /**
   * Copies the database and the files that it names. If a file is missing, the database is copied again: a file that it
   * still names is lost, and any other was deleted with its track.
   */
  async #copyLibrary(
    earlier: Manifest | undefined,
  ): Promise<Pick<Manifest, 'format' | 'source' | 'database' | 'files'> & Pick<BackupResult, 'lost'>> {
    const missed = new Set<string>();
    for (let count = 0; count < MAX_SNAPSHOTS; count++) {
      const draft = this.#store.draftPath();
      const contents = snapshotDatabase(join(this.#data, DATA.database), draft);
      const source = this.#identify(contents, earlier);
      const missing: SnapshotContents['files'] = [];
      for (const file of contents.files) if (!(await this.#copyStored(file.hash))) missing.push(file);
      const database = missing.every(({ hash }) => missed.has(hash)) && (await this.#store.copy(draft));
      if (database) {
        const files = new Set(contents.files.filter((file) => !missing.includes(file)).map(({ hash }) => hash));
        return {
          format: contents.format,
          source,
          database,
          files: [...files],
          lost: missing.map(({ title }) => title),
        };
      }
      for (const { hash } of missing) missed.add(hash);
    }
    throw new EvensongError('conflict', 'Tracks are being deleted faster than they can be copied. Try again later.');
  }

  /**
   * The data folder's identity. Throws if the backup is another folder's, so that a nightly job cannot replace the only
   * backup with the empty folder of a server that has lost its disk.
   */
  #identify({ format, salt }: SnapshotContents, earlier: Manifest | undefined): string {
    if (format > MIGRATIONS.length) {
      throw new EvensongError('unusable', `${this.#data} was saved by a newer Evensong. Back it up with that one.`);
    }
    const source = createHash('sha256').update(salt).digest('hex');
    if (!earlier || earlier.source === source) return source;
    throw new EvensongError(
      'conflict',
      `${this.#backup} holds the backup of another data folder. Choose a new folder.`,
    );
  }

  async #copyStored(hash: string): Promise<boolean> {
    const original = join(this.#data, DATA.files, hash);
    const kept = sizeOf(this.#store.pathOf(hash));
    if (kept !== undefined && kept === sizeOf(original)) return true;
    if (await this.#store.copy(original, { hash, signal: this.#signal })) {
      this.#copied++;
      return true;
    }
    return kept !== undefined;
  }
}

/** Makes `backup` a copy of all that cannot be made again, or brings it up to date. A server may be using `data`. */
export async function backUp(data: string, backup: string, signal?: AbortSignal): Promise<BackupResult> {
  if (!existsSync(join(data, DATA.database))) {
    throw new EvensongError('not-found', `${data} is not a data folder. Name the server’s with --data.`);
  }
  const names = namesIn(backup).filter((name) => !name.startsWith('.') && name !== 'lost+found');
  if (names.length > 0 && !names.includes(MANIFEST) && !names.includes(LOCK)) {
    throw new EvensongError('conflict', `${backup} holds other files. Choose an empty folder, or a new one.`);
  }
  mkdirSync(backup, { recursive: true, mode: 0o700 });
  const held = lockFile(join(backup, LOCK));
  if (!held) throw new EvensongError('conflict', `Another backup into ${backup} is running. Wait for it to end.`);
  const clearDrafts = (): void => rmSync(join(backup, 'files', 'incoming'), { recursive: true, force: true });
  try {
    // A backup that was killed may have left temporary files.
    clearDrafts();
    return await new Refresh(data, backup, signal).run();
  } finally {
    clearDrafts();
    held.release();
  }
}
