import { resolve } from 'node:path';
import { Command } from 'commander';
import { codeOf, EvensongError, messageOf } from '../../base/errors.ts';
import { backUp } from '../../store/backup.ts';
import { restore } from '../../store/restore.ts';
import { interruptible } from '../interruptible.ts';
import { withSettings } from '../settings/flags.ts';

type Work = (backup: string, data: string, signal: AbortSignal) => Promise<void>;

/** A disk that is full, locked or failing is no bug, so it gets one line and no stack. */
function explain(cause: unknown, name: string): unknown {
  const code = codeOf(cause);
  if (!code || code.startsWith('ERR_')) return cause;
  const advice = /ENOSPC|SQLITE_FULL/.test(code) ? 'Free some space' : 'Check both folders and their permissions';
  const message = `The ${name} failed (${messageOf(cause)}), and nothing is lost. ${advice}, then try again.`;
  return new EvensongError('unavailable', message, { cause });
}

function command(name: string, work: Work): Command {
  return withSettings(new Command(name), ['data']).action((backup: string, { data }: { data: string }) =>
    interruptible((signal) => work(resolve(backup), resolve(data), signal)).catch((error) => {
      throw explain(error, name);
    }),
  );
}

export function backupCommand(): Command {
  return command('backup', async (backup, data, signal) => {
    const { files, copied, lost } = await backUp(data, backup, signal);
    console.log(`Backed up ${data} to ${backup}. Library files: ${files}, of which new: ${copied}.`);
    for (const title of lost) console.error(`The file of "${title}" is missing or damaged. Import it again.`);
    if (lost.length > 0) process.exitCode = 1;
  })
    .description('copy the data folder, or bring a copy up to date; the server may be running')
    .argument('<folder>', 'a new or empty folder, or an earlier backup');
}

export function restoreCommand(): Command {
  return command('restore', async (backup, data, signal) => {
    const { madeAt, files, setAside } = await restore(backup, data, signal);
    console.log(`Restored the backup of ${madeAt} into ${data}. Library files: ${files}.`);
    if (setAside) console.log(`What was there before is in ${setAside}. Delete that when you no longer need it.`);
  })
    .description('check a backup and put it in the data folder; the server must be stopped')
    .argument('<folder>', 'a folder that evensong backup made');
}
