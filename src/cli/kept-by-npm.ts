import type { Command } from 'commander';
import { EvensongError } from '../base/errors.ts';

/**
 * With no `--` before them, npm keeps the flags of `npm start` for itself, and PowerShell drops that `--` even when it
 * is typed. The server would start without them, perhaps on the wrong data folder. npm leaves a variable for each.
 */
export function refuseFlagsKeptByNpm(command: Command, env: NodeJS.ProcessEnv): void {
  if (env.npm_lifecycle_event !== 'start' || env.npm_package_name !== 'evensong') return;
  const flags = command.options.flatMap(({ long }) => long ?? []);
  const kept = flags.filter((flag) => `npm_config_${flag.slice(2).replaceAll('-', '_')}` in env);
  if (kept.length === 0) return;
  throw new EvensongError(
    'invalid',
    `npm kept ${kept.join(' and ')} for itself. Put "--" before the flags, with its quotes: npm start "--" ${kept[0]} …`,
  );
}
