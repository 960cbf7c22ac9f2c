#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { ParasyncError } from '../errors/error.js';
import { complain, printable } from './terminal.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  parasync ${line}`).join('\n')}`;
}

// Each command is imported when it runs, so that none pays for another's libraries.
const program = new Command('parasync')
  .description('Keeps parameters in step.')
  .version(version)
  .exitOverride()
  .showHelpAfterError('Add --help for usage.')
  .addHelpText('after', examples('inspect synth.vstxml', 'check maps/*.toml'));

program
  .command('inspect')
  .description('show the parameters of a .vstxml, .toml, .dll or .vst')
  .argument('<file>')
  .addOption(new Option('--json', 'print JSON').conflicts(['markdown', 'vstxml']))
  .addOption(new Option('--markdown', 'print a Markdown table').conflicts('vstxml'))
  .option('--vstxml', 'print a .vstxml')
  .option('--plugin <name>', 'the map to read, where a TOML file holds several')
  .addHelpText('after', examples('inspect Echo.dll', 'inspect map.toml --vstxml > Echo.vstxml'))
  .action(async (file, options) => (await import('./inspect.js')).inspect(file, options));

program
  .command('check')
  .description('list every error and warning in parameter files')
  .argument('<files...>')
  .addHelpText('after', examples('check synth.vstxml maps/*.toml'))
  .action(async (files) => (await import('./check.js')).check(files));

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough.
    if (error.code === 'EPIPE') process.exit();
    if (stream === process.stdout) complain(`parasync: cannot write the output: ${error.message}`);
    process.exit(1);
  });
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof ParasyncError) {
    complain(`parasync: ${printable(error.message)}`);
    process.exitCode = 1;
  } else throw error;
}
