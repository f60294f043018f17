import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { newKey } from '../access/hashes.ts';

export interface AdminToken {
  value: string;
  /** Where it is kept, unless the operator gave it. */
  file?: string;
}

export function loadAdminToken(folder: string, given: string | undefined): AdminToken {
  if (given?.trim()) return { value: given.trim() };
  const file = join(folder, 'admin-token');
  const kept = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
  if (kept) return { value: kept, file };
  const value = newKey();
  writeFileSync(file, `${value}\n`, { mode: 0o600 });
  return { value, file };
}
