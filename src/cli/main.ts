#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { ParasyncError } from '../errors/error.js';
import { complain, complainOf } from './terminal.js';

const { version } = createRequire(import.meta.url)('../../package.json') as { version: string };

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  parasync ${line}`).join('\n')}`;
}

function readPort(text: string): number {
  if (!/^\d+$/.test(text) || +text > 65535) throw new InvalidArgumentError('A port is a number from 0 to 65535.');
  return +text;
}

function readSampleRate(text: string): number {
  if (!(+text > 0 && +text < Infinity))
    throw new InvalidArgumentError('A sample rate is a number of Hz, such as 44100.');
  return +text;
}

/** A slip such as swapped arguments must not overwrite the parameter file. */
function readModulePath(text: string): string {
  if (!/\.[cm]?tsx?$/i.test(text)) throw new InvalidArgumentError('The name of a TypeScript module ends in .ts.');
  return text;
}

function pluginOption(): Option {
  return new Option('--plugin <name>', "which one of several: a TOML map's name, or an LV2 plug-in's URI or name");
}

function sampleRateOption(): Option {
  return new Option('--sample-rate <hz>', "the rate for an LV2 plug-in's ranges (default: 48000)").argParser(
    readSampleRate,
  );
}

function ardourOption(description: string): Option {
  return new Option('--ardour [url]', `${description} (default: ws://127.0.0.1:3818)`);
}

function overOption(): Option {
  return new Option('--over <seconds>', 'glide there; the command returns at once, and the hub goes on').argParser(
    (text) => {
      if (!(text.trim() && +text >= 0 && +text < Infinity))
        throw new InvalidArgumentError('A length is a number of seconds, such as 2.5.');
      return +text;
    },
  );
}

function oscOption(flags: string, description: string): Option {
  return new Option(flags, description).implies({ osc: 9000 });
}

function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

// Each command is imported when it runs, so that none pays for another's libraries.
const program = new Command('parasync')
  .description('Keeps parameters in step.')
  .version(version)
  .exitOverride()
  .showHelpAfterError('Add --help for usage.')
  .addHelpText('after', examples('inspect synth.vstxml', 'serve synth.vstxml', 'set synth/gain -6dB'));

program
  .command('inspect')
  .description('show the parameters of a .vstxml, .toml, .json, .dll, .vst or .lv2')
  .argument('[file]')
  .addOption(ardourOption('show a running Ardour in place of a file, or with --plugin one of its plug-ins'))
  .addOption(new Option('--json', 'print JSON').conflicts(['markdown', 'vstxml']))
  .addOption(new Option('--markdown', 'print a Markdown table').conflicts('vstxml'))
  .option('--vstxml', 'print a .vstxml')
  .addOption(new Option('--osc', 'print the OSC addresses').conflicts(['json', 'markdown', 'vstxml']))
  .addOption(pluginOption())
  .addOption(sampleRateOption())
  .addHelpText(
    'after',
    examples(
      'inspect Echo.dll',
      'inspect /usr/lib/lv2/mda.lv2 --plugin JX10',
      'inspect map.toml --vstxml > Echo.vstxml',
      'inspect --ardour --plugin MVerb --vstxml > maps/MVerb.vstxml',
    ),
  )
  .action(async (file, options, command: Command) => {
    if (file === undefined && !options.ardour) command.error("error: missing required argument 'file'");
    if (file !== undefined && options.ardour) command.error("error: option '--ardour' cannot be used with a file");
    await (await import('./inspect.js')).inspect(file, options);
  });

program
  .command('check')
  .description('list every error and warning in parameter files')
  .argument('<files...>')
  .addOption(pluginOption())
  .addOption(sampleRateOption())
  .addHelpText('after', examples('check synth.vstxml maps/*.toml'))
  .action(async (files, options) => (await import('./check.js')).check(files, options));

program
  .command('types')
  .description("print a TypeScript module of a parameter file's definitions")
  .argument('<file>')
  .option('--out <file>', 'write it to this .ts file', readModulePath)
  .option('--check', 'write nothing, and exit with 1 if that file is out of date')
  .addOption(pluginOption())
  .addOption(sampleRateOption())
  .addHelpText('after', examples('types synth.vstxml --out src/synth.ts', 'types synth.json --out synth.ts --check'))
  .action(async (file, options, command: Command) => {
    if (options.check && !options.out) command.error("error: option '--check' needs '--out <file>'");
    await (await import('./types.js')).types(file, options);
  });

program
  .command('serve')
  .description('run a hub with the panel on one port, and reload the files when they are saved')
  .argument('[files...]')
  .option('--port <number>', 'the port; 0 picks a free one', readPort, 7411)
  .option('--host <address>', 'the address to listen on; beyond this machine it needs a token', '127.0.0.1')
  .addOption(new Option('--token <secret>', 'what clients must present').env('PARASYNC_TOKEN'))
  .addOption(new Option('--read-only-token <secret>', 'what viewers may present').env('PARASYNC_READ_ONLY_TOKEN'))
  .option('--users <file>', 'a JSON list of named users with their tokens and rights; read again when it is saved')
  .option('--origin <url>', 'another site whose pages may connect; repeatable', collect)
  .addOption(new Option('--state <file>', 'keep the state in this file').conflicts('redis'))
  .option('--redis <url>', 'keep the state in Redis, shared with other hubs (password: PARASYNC_REDIS_PASSWORD)')
  .option('--room <name>', 'the room in Redis')
  .addOption(pluginOption())
  .addOption(sampleRateOption())
  .addOption(ardourOption("serve a running Ardour's mixer and plug-ins"))
  .addOption(
    new Option('--maps <folder>', ".vstxml files and TOML maps for Ardour's plug-ins; implies --ardour").implies({
      ardour: true,
    }),
  )
  .option('--attach <url>', 'serve the parameters of an OSCQuery server; repeatable', collect)
  .option('--app <folder>', 'scripts of your own: setup.js runs in the hub, page.js in the page')
  .option('--osc <port>', 'take OSC by UDP and TCP; the four options below imply port 9000', readPort)
  .addOption(oscOption('--osc-target <host:port>', 'send changes there; repeatable').argParser(collect))
  .addOption(oscOption('--osc-query <port>', 'serve OSCQuery').argParser(readPort))
  .addOption(
    oscOption('--osc-allow <range>', 'an address or CIDR range that may use OSC; repeatable').argParser(collect),
  )
  .addOption(oscOption('--advertise', 'announce OSC and OSCQuery by mDNS'))
  .addHelpText(
    'after',
    examples('serve synth.vstxml --state show.json', 'serve synth.vstxml --redis redis://127.0.0.1:6379'),
  )
  .action(async (files, options) => (await import('./serve/serve.js')).serve(files, options));

function remoteCommand(name: string, description: string, ...lines: string[]): Command {
  return program
    .command(name)
    .description(description)
    .addOption(new Option('--url <address>', 'the hub').default('ws://127.0.0.1:7411').env('PARASYNC_URL'))
    .addHelpText('after', `\nA token is read from PARASYNC_TOKEN.\n${examples(...lines)}`);
}

remoteCommand('get', 'print parameters of a running hub', 'get synth/filter/cutoff', "get 'synth/**'")
  .argument('<pattern>')
  .action(async (pattern, options) => (await import('./remote.js')).get(pattern, options));

remoteCommand(
  'set',
  'set a parameter of a running hub, or fire a trigger',
  'set synth/gain -6dB',
  'set synth/filter/cutoff 200 --over 2',
  'set synth/panic',
)
  .argument('<path>')
  .argument('[text]')
  .addOption(overOption())
  // A text such as -6dB looks like an option.
  .allowUnknownOption()
  .action(async (path, text, options) => (await import('./remote.js')).set(path, text, options));

remoteCommand('save', 'save the values of a running hub as a preset', 'save dawn.json')
  .argument('<file>')
  .action(async (file, options) => (await import('./remote.js')).save(file, options));

remoteCommand('load', 'apply a preset to a running hub', 'load dawn.json', 'load dawn.json --over 5')
  .argument('<preset>')
  .addOption(overOption())
  .action(async (file, options) => (await import('./remote.js')).load(file, options));

remoteCommand('watch', 'print parameters of a running hub as they change', "watch 'synth/filter/*'")
  .argument('[pattern]', 'what to watch', '**')
  .action(async (pattern, options) => (await import('./remote.js')).watch(pattern, options));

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
    complainOf(error);
    process.exitCode = 1;
  } else throw error;
}
