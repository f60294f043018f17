// libsql is a native library, which some computers cannot load. It is loaded at first use, so that `doctor` and
// `--help` still run there, and the failure can name its cure.
import { createRequire } from 'node:module';
import type Libsql from 'libsql';
import { codeOf, EvensongError, messageOf } from '../base/errors.ts';

type Computer = Pick<NodeJS.Process, 'platform' | 'arch'>;

function cureFor(cause: unknown, { platform, arch }: Computer): string {
  if (platform === 'win32' && arch !== 'x64') {
    return 'On Windows it needs the x64 version of Node, which Windows 11 on ARM runs too. Install that, delete node_modules, and install Evensong again.';
  }
  if (codeOf(cause) !== 'ERR_DLOPEN_FAILED') {
    return `Its build for ${platform} on ${arch} is missing. Delete node_modules, and install Evensong again on this computer, with its optional packages.`;
  }
  return platform === 'win32'
    ? 'Install the Microsoft Visual C++ Redistributable (x64) from https://aka.ms/vs/17/release/vc_redist.x64.exe, then try again.'
    : 'Update the operating system, or delete node_modules and install Evensong again.';
}

export function explainLoadFailure(cause: unknown, computer: Computer): EvensongError {
  const [reason] = messageOf(cause).split(/\r?\n/);
  const message = `The database library, libsql, cannot be loaded (${reason}). ${cureFor(cause, computer)}`;
  return new EvensongError('unavailable', message, { cause });
}

function loadLibsql(): typeof Libsql {
  try {
    return createRequire(import.meta.url)('libsql');
  } catch (cause) {
    throw explainLoadFailure(cause, process);
  }
}

/** Opens or creates a database file. It stays open after `close` until every statement of it has been collected. */
export function openSqlite(path: string): Libsql.Database {
  const Sqlite = loadLibsql();
  return new Sqlite(path);
}
