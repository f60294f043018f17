import { parseArgs } from 'node:util';
import { quantile } from '../../src/base/math.ts';

export type Figures = Record<string, number>;

/**
 * Runs the cases named on the command line, or all of them, three times each (`--runs` changes that), and prints each
 * run and the medians.
 */
export async function runCases(cases: Record<string, () => Promise<Figures>>): Promise<void> {
  const options = { runs: { type: 'string', default: '3' } } as const;
  const { values, positionals } = parseArgs({ args: process.argv.slice(3), options, allowPositionals: true });
  const print = (label: string, figures: [string, number][]): void =>
    console.log(`${label}: ${figures.map(([name, value]) => `${name} ${Number(value.toFixed(2))}`).join(', ')}`);

  for (const name of positionals.length > 0 ? positionals : Object.keys(cases)) {
    const measure = cases[name];
    if (!measure) throw new Error(`There is no case "${name}". Choose from ${Object.keys(cases).join(', ')}.`);
    const runs: Figures[] = [];
    while (runs.length < Number(values.runs)) {
      const figures = await measure();
      print(`  ${name}, run ${runs.push(figures)}`, Object.entries(figures));
    }
    const median = (figure: string): number =>
      quantile(
        runs.map((run) => run[figure] ?? Number.NaN),
        0.5,
      );
    print(
      `${name}, median of ${runs.length}`,
      Object.keys(runs[0] ?? {}).map((figure) => [figure, median(figure)]),
    );
  }
}
