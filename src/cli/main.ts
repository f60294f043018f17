#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { EvensongError } from '../base/errors.ts';
import { backupCommand, restoreCommand } from './commands/backup.ts';
import { doctorCommand } from './commands/doctor.ts';
import { edgeCommand } from './commands/edge.ts';
import { importCommand } from './commands/import.ts';
import { renderCommand } from './commands/render.ts';
import { serveCommand } from './commands/serve.ts';
import { refuseFlagsKeptByNpm } from './kept-by-npm.ts';

const { version, description }: { version: string; description: string } = createRequire(import.meta.url)(
  '../../package.json',
);

const serve = serveCommand();
const program = new Command('evensong')
  .description(description)
  .version(version)
  .addCommand(serve)
  .addCommand(edgeCommand())
  .addCommand(doctorCommand())
  .addCommand(importCommand())
  .addCommand(renderCommand())
  .addCommand(backupCommand())
  .addCommand(restoreCommand());

try {
  refuseFlagsKeptByNpm(serve, process.env);
  await program.parseAsync();
} catch (error) {
  // What a person can act on is one line. Anything else is a bug, and keeps its stack.
  console.error(error instanceof EvensongError ? error.message : error);
  process.exitCode = 1;
}
