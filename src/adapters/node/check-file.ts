import { ParasyncError } from '../../errors/error.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { decode } from '../decode.js';
import { Findings } from '../findings.js';
import { layOut, type Layout } from '../toml/layout.js';
import { buildPlugin } from '../toml/load.js';
import { pluginsIn } from '../toml/modules.js';
import { Table } from '../toml/table.js';
import { readBytes } from './disk.js';
import { extensionOf, openFile, type LoadFileOptions } from './load-file.js';
import { Lv2Bundle } from './lv2-bundle.js';
import { choosePlugin, readPlugin } from './lv2.js';

const NAMESPACE = 'checked';

function describeAll(findings: Findings): Layout[] {
  return pluginsIn(Table.parse(findings)).map((plugin) => layOut(plugin, undefined));
}

async function checkMaps(path: string, findings: Findings): Promise<void> {
  decode(await readBytes(path, findings), findings);
  for (const layout of describeAll(findings)) buildPlugin(new ParametersRegistry(), NAMESPACE, layout, findings);
}

async function checkBundle(path: string, { sampleRate }: LoadFileOptions, findings: Findings): Promise<void> {
  const bundle = await Lv2Bundle.open(path, findings);
  for (const plugin of bundle.plugins.length ? bundle.plugins : [await choosePlugin(bundle, undefined, findings)]) {
    const load = await readPlugin(bundle, plugin, sampleRate, findings);
    if (!findings.hasErrors) load(new ParametersRegistry(), { namespace: NAMESPACE }, findings);
  }
}

/** Everything that is wrong with a file: in each of its maps or plug-ins, unless one is chosen. */
export async function checkFile(path: string, options: LoadFileOptions = {}): Promise<Findings> {
  const findings = new Findings(path);
  try {
    if (!options.plugin && extensionOf(path) === '.toml') await checkMaps(path, findings);
    else if (!options.plugin && extensionOf(path) === '.lv2') await checkBundle(path, options, findings);
    else (await openFile(path, options, findings)).load(new ParametersRegistry(), findings);
  } catch (error) {
    // A file's errors are among the findings by the time one is thrown.
    if (!(error instanceof ParasyncError) || !findings.hasErrors) throw error;
  }
  return findings;
}
