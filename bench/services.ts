// Compiling a service, beside plain ffmpeg. docs/benchmarks.md has the targets.
import { findFfmpeg } from '../src/ffmpeg/find.ts';
import { editRound, importRound, lengthRound, rawRound } from './services/cases.ts';
import { type Fixtures, makeFixtures, makeLongRecording } from './services/fixtures.ts';
import { type Figures, runCases } from './support/runs.ts';

const ffmpeg = await findFfmpeg();

async function edits(fixtures: Fixtures): Promise<Figures> {
  const { baseline, ...round } = await editRound(ffmpeg, fixtures);
  return {
    'baseline s': baseline,
    'times sooner to reorder': baseline / round.reorder,
    'to remove': baseline / round.remove,
    'to add a used song': baseline / round.add,
    'processes for those': round.editProcesses,
    'times sooner to replace a prayer': baseline / round.replace,
    'parts encoded for that': round.replacedParts,
    'first sound s': round.firstSound,
    'first download s': round.download,
  };
}

async function tenTimesAsLong(fixtures: Fixtures): Promise<Figures> {
  const [once, tenfold] = [await lengthRound(ffmpeg, fixtures, 1), await lengthRound(ffmpeg, fixtures, 10)];
  return {
    'times the time': tenfold.seconds / once.seconds,
    'times the memory': tenfold.megabytes / once.megabytes,
    s: tenfold.seconds,
    MB: tenfold.megabytes,
  };
}

export async function run(): Promise<void> {
  const fixtures = await makeFixtures(ffmpeg, 'mp3');
  await runCases({
    mp3: () => rawRound(ffmpeg, fixtures),
    wav: async () => rawRound(ffmpeg, await makeFixtures(ffmpeg, 'wav')),
    edits: () => edits(fixtures),
    // A song and a block: 8 minutes.
    length: () => tenTimesAsLong({ ...fixtures, items: fixtures.items.slice(1, 4) }),
    import: async () => importRound(ffmpeg, await makeLongRecording(ffmpeg)),
    // Ten times the whole service is nearly seven hours of sound, so it runs only when it is named.
    ...(process.argv.includes('whole') && { whole: () => tenTimesAsLong(fixtures) }),
  });
}
