import { resolve } from 'node:path';
import { Command } from 'commander';
import { EvensongError } from '../../base/errors.ts';
import { clockFace } from '../../base/text/clock-face.ts';
import { builtInBible } from '../../bibles/bibles.ts';
import { findFfmpeg } from '../../ffmpeg/find.ts';
import { readServiceFile } from '../../services/file/read.ts';
import { lookUpReferences } from '../../services/readings/look-up.ts';
import { renderService } from '../../services/render.ts';
import { tracksOf } from '../../services/service.ts';
import { interruptible } from '../interruptible.ts';

interface Flags {
  output: string;
  cache?: string;
  encoding?: string;
}

function showProgress(share: number): void {
  if (process.stderr.isTTY) process.stderr.write(`${Math.floor(100 * share)}%\r`);
}

async function render(file: string, { output, cache, encoding }: Flags, signal: AbortSignal): Promise<void> {
  // Words that the file gives stand, as they may be from a Bible that only a server has.
  const service = await lookUpReferences(await readServiceFile(file, encoding), builtInBible(), {
    known: (item) => (item.text ? item : undefined),
  });
  if (tracksOf(service).includes(resolve(output))) {
    throw new EvensongError('invalid', `${output} is one of the service's own recordings. Choose another name.`);
  }
  const ffmpeg = await findFfmpeg();
  const plan = await renderService(service, output, { ffmpeg, cache, signal, onProgress: showProgress });
  for (const { start, kind, title } of plan.items) {
    console.log(`${clockFace(Math.round(start)).padStart(7)}  ${kind.padEnd(9)}  ${title}`);
  }
  console.log(`Wrote "${plan.title}" (${clockFace(Math.round(plan.seconds))}) to ${output}.`);
}

export function renderCommand(): Command {
  return new Command('render')
    .description('compile a service into one audio file, with no server')
    .argument('<service>', 'a YAML, JSON or M3U file')
    .requiredOption('-o, --output <file>', 'the file to write: .mp3, .m4a, .opus, .flac or .wav')
    .option('--cache <dir>', 'keep the fragments of an .m4a here, so that the next render encodes only what changed')
    .option('--encoding <name>', 'the encoding of the service file, such as windows-1252, if it cannot be detected')
    .action((file: string, flags: Flags) => interruptible((signal) => render(file, flags, signal)));
}
