// npm run bench -- faults [--minutes 30] [--seed 1]. docs/faults.md has the method.
import { parseArgs } from 'node:util';
import { runFaults } from './faults/engine.ts';

export async function run(): Promise<void> {
  const options = { minutes: { type: 'string', default: '30' }, seed: { type: 'string', default: '1' } } as const;
  const { values } = parseArgs({ args: process.argv.slice(3), options });
  const [minutes, seed] = [Number(values.minutes), Number(values.seed)];
  if (!(minutes >= 0 && Number.isInteger(seed))) throw new Error('Give --minutes a number, and --seed a whole number.');

  const report = await runFaults({ seed, seconds: minutes * 60, paced: true, say: console.log });
  const rows = [...new Set(report.outcomes.map(({ fault }) => fault))].map((fault) => {
    const outcomes = report.outcomes.filter((outcome) => outcome.fault === fault);
    const longest = Number(Math.max(...outcomes.map(({ silence }) => silence)).toFixed(2));
    const lost = outcomes.flatMap(({ lostWords }) => lostWords ?? []);
    const words = lost.length > 0 ? { 'most words lost': Math.max(...lost) } : {};
    return [fault, { times: outcomes.length, 'longest silence, s': longest, ...words }];
  });
  console.table(Object.fromEntries(rows));
  console.table(report.usage);
  console.log(`Seed ${seed}: ${report.outcomes.length} faults, ${report.acknowledged} acknowledged uploads and edits.`);
  for (const line of report.skipped) console.log(`Skipped: ${line}`);
  console.log(report.failures.map((line) => `FAILED: ${line}`).join('\n') || 'Every check passed.');
  if (report.failures.length > 0) process.exitCode = 1;
}
