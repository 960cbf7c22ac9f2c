import type { LoadedSet } from '../adapters/build.js';
import { Findings } from '../adapters/findings.js';
import { openFile, type LoadFileOptions } from '../adapters/node/load-file.js';
import { ParametersRegistry } from '../registry/registry.js';
import { reportFindings } from './report.js';

/** Loads a file on its own and prints its findings. With errors there is no set, and the command fails. */
export async function loadAndReport(
  path: string,
  options: LoadFileOptions,
  showsWarnings = true,
): Promise<LoadedSet | undefined> {
  const findings = new Findings(path);
  let set: LoadedSet | undefined;
  try {
    set = (await openFile(path, options, findings)).load(new ParametersRegistry(), findings);
  } catch (error) {
    if (!findings.hasErrors) throw error;
    process.exitCode = 1;
  }
  if (!set || showsWarnings) reportFindings(findings, process.stderr);
  return set;
}
