// A virtual machine's host can take tens of milliseconds to wake an idle core, which makes every browser drop sound.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Figures } from './runs.ts';
import { Scope } from './scope.ts';

/** It ends by itself if the benchmark is killed. */
const SPIN = 'for (const parent = process.ppid; process.ppid === parent; );';

/** From the first line of proc_stat(5), in which the eighth number is the time that the host gave to others. */
function ticks(): { all: number; withheld: number } {
  const fields = readFileSync('/proc/stat', 'utf8').split(/\s+/, 9).slice(1).map(Number);
  return { all: fields.reduce((sum, field) => sum + field), withheld: fields[7] ?? 0 };
}

/** Measures while a loop of the lowest priority keeps each core from idling, and adds what the host still withheld. */
export function withCoresAwake(measure: (scope: Scope) => Promise<Figures>): Promise<Figures> {
  return Scope.run(async (scope) => {
    for (let core = 0; core < availableParallelism(); core++) {
      scope.start('chrt', ['--idle', '0', process.execPath, '--eval', SPIN]);
    }
    const before = ticks();
    const figures = await measure(scope);
    const after = ticks();
    return { ...figures, '% of CPU withheld': (100 * (after.withheld - before.withheld)) / (after.all - before.all) };
  });
}
