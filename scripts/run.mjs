// Runs other programs for the scripts that prepare a checkout. It may import nothing that has to be installed.
import { execFileSync } from 'node:child_process';

/** All output goes to the standard error, so that it does not mix with what the command itself prints. */
export function run(file, ...args) {
  execFileSync(file, args, { stdio: ['ignore', process.stderr, process.stderr] });
}

/** Installs exactly what the lock file names, into the current folder. */
export function installPackages() {
  console.error('Installing what Evensong needs. This takes a minute, once.');
  // The npm that started this script hands its own flags down, and these two must not hold here.
  const overrides = ['--global=false', '--dry-run=false'];
  const flags = ['--ignore-scripts', '--include=dev', '--no-audit', '--no-fund', ...overrides];
  run(process.execPath, process.env.npm_execpath, 'ci', ...flags);
}
