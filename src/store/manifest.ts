import { readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { codeOf, EvensongError } from '../base/errors.ts';
import { flush, flushFolder } from './files.ts';
import { MIGRATIONS } from './migrations/index.ts';

export const MANIFEST = 'evensong-backup.json';
export const BACKUP_LAYOUT = 1;

const hash = z.string().regex(/^[0-9a-f]{64}$/);
const versionsSchema = z.object({ layout: z.int(), format: z.int() });
const manifestSchema = versionsSchema.extend({
  madeAt: z.iso.datetime(),
  /** Tells one data folder's backups from another's. */
  source: hash,
  database: hash,
  adminToken: hash.optional(),
  /** By file name. The pattern keeps a name from leading out of the folder. */
  recordings: z.record(z.string().regex(/^\w[\w.-]*$/), hash),
  files: z.array(hash),
});

/** What a backup holds. Each hash names a file in its `files` folder. */
export type Manifest = z.infer<typeof manifestSchema>;

export function hashesIn({ database, adminToken, recordings, files }: Manifest): string[] {
  return [database, ...(adminToken ? [adminToken] : []), ...Object.values(recordings), ...files];
}

export function damagedBackup(backup: string, how: string): EvensongError {
  return new EvensongError('unusable', `The backup in ${backup} is damaged: ${how}. Use another backup folder.`);
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Gives nothing for a folder that holds no backup. */
export async function readManifest(backup: string): Promise<Manifest | undefined> {
  const text = await readFile(join(backup, MANIFEST), 'utf8').catch((error) => {
    if (codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR') throw error;
  });
  if (text === undefined) return undefined;
  const versions = versionsSchema.safeParse(parse(text)).data;
  if (versions && (versions.layout > BACKUP_LAYOUT || versions.format > MIGRATIONS.length)) {
    throw new EvensongError('unusable', `The backup in ${backup} was made by a newer Evensong. Upgrade Evensong.`);
  }
  const manifest = manifestSchema.safeParse(parse(text)).data;
  if (!manifest) throw damagedBackup(backup, `${MANIFEST} cannot be read`);
  return manifest;
}

/** Replaces the manifest atomically. This is the one step at which the new backup takes the place of the old. */
export async function writeManifest(backup: string, manifest: Manifest): Promise<void> {
  const draft = join(backup, `${MANIFEST}.new`);
  await writeFile(draft, `${JSON.stringify(manifest, null, 2)}\n`);
  await flush(draft);
  await rename(draft, join(backup, MANIFEST));
  flushFolder(backup);
}
