// npm run bench -- services [edits] [length] [--runs N] [--whole]
import { parseArgs } from 'node:util';
import { quantile } from '../src/base/math.ts';
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { editRound, type Figures, lengthRound } from './services/cases.ts';
import { makeFixtures } from './services/fixtures.ts';

type Median = (figure: (round: Figures) => number) => number;

async function repeat(runs: number, round: () => Promise<Figures>): Promise<Median> {
  const rounds: Figures[] = [];
  for (let n = 1; n <= runs; n++) {
    const figures = await round();
    console.log(
      `run ${n}: ${Object.entries(figures)
        .map(([name, value]) => `${name} ${+value.toPrecision(4)}`)
        .join(', ')}`,
    );
    rounds.push(figures);
  }
  return (figure) => quantile(rounds.map(figure), 0.5);
}

function row(name: string, value: number, bound: 'at least' | 'at most', target: number): object {
  const met = bound === 'at least' ? value >= target : value <= target;
  if (!met) process.exitCode = 1;
  return { case: name, measured: +value.toPrecision(3), target: `${bound} ${target}`, met };
}

function editRows(median: Median): object[] {
  const sooner = (edit: string): number => median((round) => round.baseline / round[edit]);
  const plain = (name: string): number => median((round) => round[name]);
  return [
    row('reorder: times sooner', sooner('reorder'), 'at least', 100),
    row('remove a song: times sooner', sooner('remove'), 'at least', 100),
    row('add a used song: times sooner', sooner('add'), 'at least', 100),
    row('those three: processes started', plain('editProcesses'), 'at most', 0),
    row('replace a prayer, upload included: times sooner', sooner('replace'), 'at least', 6),
    row('replace a prayer: parts encoded', plain('replacedParts'), 'at most', 1),
    row('from raw files: times the baseline', 1 / sooner('raw'), 'at most', 1.25),
    row('first sound: seconds', plain('firstSound'), 'at most', 2),
  ];
}

export async function run(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { runs: { type: 'string' }, whole: { type: 'boolean' } },
    allowPositionals: true,
  });
  const chosen = positionals.filter((name) => name === 'edits' || name === 'length');
  const ffmpeg = await findFfmpeg();
  const fixtures = await makeFixtures(ffmpeg);
  const rows: object[] = [];
  if (chosen.length === 0 || chosen.includes('edits')) {
    rows.push(...editRows(await repeat(Number(values.runs ?? 3), () => editRound(ffmpeg, fixtures))));
  }
  if (chosen.length === 0 || chosen.includes('length')) {
    // A song and a block, 8 minutes. Ten times the whole service is nearly seven hours of sound.
    const unit = values.whole ? fixtures : { ...fixtures, items: fixtures.items.slice(1, 4) };
    const median = await repeat(Number(values.runs ?? 1), async () => {
      const [once, tenfold] = [await lengthRound(ffmpeg, unit, 1), await lengthRound(ffmpeg, unit, 10)];
      return { ...once, longSeconds: tenfold.seconds, longMegabytes: tenfold.megabytes };
    });
    rows.push(
      row(
        'ten times as long: times the time',
        median((round) => round.longSeconds / round.seconds),
        'at most',
        10,
      ),
      row(
        'ten times as long: times the memory',
        median((round) => round.longMegabytes / round.megabytes),
        'at most',
        1.2,
      ),
    );
  }
  console.table(rows);
}
