import type { LoadedSet } from '../adapters/build.js';
import type { LoadFileOptions } from '../adapters/node/load-file.js';
import { toVstXml } from '../adapters/vstxml/export.js';
import { loadAndReport } from './load.js';
import { toOscLine } from './osc-line.js';
import { print, toJson } from './terminal.js';
import { toMarkdown, toTree } from './tree.js';

export interface InspectOptions extends LoadFileOptions {
  readonly ardour?: string | true;
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly vstxml?: boolean;
  readonly osc?: boolean;
}

const JSON_START = '{\n  "parameters": [';
const JSON_END = '\n  ]\n}';
const PARAMETERS_PER_WRITE = 100;

/** In parts, as bytes outside the heap: the JSON of a large set takes more memory than the set. */
function printJson(set: LoadedSet): void {
  const members = [...set];
  for (let start = 0; start < members.length; start += PARAMETERS_PER_WRITE) {
    const parameters = members.slice(start, start + PARAMETERS_PER_WRITE).map((parameter) => {
      const { path, spec, metadata, text } = parameter;
      return { index: set.indexOf(parameter), path, spec, metadata, text };
    });
    const items = toJson({ parameters }).slice(JSON_START.length, -JSON_END.length);
    process.stdout.write(Buffer.from((start ? ',' : JSON_START) + items));
  }
  const whole = toJson({ parameters: [], warnings: set.warnings });
  print(members.length ? `\n  ${whole.slice(JSON_START.length)}` : whole);
}

export async function inspect(path: string, options: InspectOptions): Promise<void> {
  const set = options.ardour
    ? await (await import('./inspect-ardour.js')).readArdour(options.ardour, options.plugin)
    : await loadAndReport(path, options, !options.json);
  if (!set) return;
  if (options.markdown) print(toMarkdown(set));
  else if (options.vstxml) print(toVstXml(set).trimEnd());
  else if (options.osc) print([...set].map(toOscLine).join('\n'));
  else if (options.json) printJson(set);
  else print(toTree(set));
}
