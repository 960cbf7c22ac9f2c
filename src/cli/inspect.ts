import type { LoadedSet } from '../adapters/build.js';
import { Findings } from '../adapters/findings.js';
import { loadOpened, openFile } from '../adapters/node/load-file.js';
import { toVstXml } from '../adapters/vstxml/export.js';
import { ParametersRegistry } from '../registry/registry.js';
import { reportFindings } from './report.js';
import { print, toJson } from './terminal.js';
import { toMarkdown, toTree } from './tree.js';

export interface InspectOptions {
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly vstxml?: boolean;
  readonly plugin?: string;
}

function render(set: LoadedSet, options: InspectOptions): string {
  if (options.markdown) return toMarkdown(set);
  if (options.vstxml) return toVstXml(set).trimEnd();
  if (!options.json) return toTree(set);
  const parameters = [...set].map((parameter) => {
    const { path, spec, metadata, text } = parameter;
    return { index: set.indexOf(parameter), path, spec, metadata, text };
  });
  return toJson({ parameters, warnings: set.warnings });
}

export async function inspect(path: string, options: InspectOptions): Promise<void> {
  const findings = new Findings(path);
  try {
    print(
      render(
        loadOpened(new ParametersRegistry(), await openFile(path, findings), { plugin: options.plugin }, findings),
        options,
      ),
    );
  } catch (error) {
    if (!findings.hasErrors) throw error;
    process.exitCode = 1;
  }
  if (findings.hasErrors || !options.json) reportFindings(findings, process.stderr);
}
