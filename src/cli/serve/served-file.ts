import { unwatchFile, watchFile } from 'node:fs';
import type { LoadedSet } from '../../adapters/build.js';
import { Findings } from '../../adapters/findings.js';
import { openFile, type LoadFileOptions } from '../../adapters/node/load-file.js';
import { messageOf } from '../../errors/error.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { applyPreset } from '../../state/apply.js';
import { capturePreset } from '../../state/preset.js';
import { reportFindings } from '../report.js';
import { complain, plural, printable } from '../terminal.js';

/** Polling follows a file through the rename with which editors save it, and works on any file system. */
const POLL_MS = 200;

export interface LoadingOptions extends LoadFileOptions {
  /** Called with the set each time the file has been loaded. */
  setUp?(set: LoadedSet): void;
}

/** A parameter file that follows its saves, keeping the values. */
export class ServedFile {
  set: LoadedSet | undefined;
  /** The path that was given, and those that it led to. */
  private readonly sources: Set<string>;
  private reloading = Promise.resolve();

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly path: string,
    private readonly options: LoadingOptions,
  ) {
    this.sources = new Set([path]);
  }

  /** Says whether the file loaded. If it did not, its errors have been shown and the registry is as it was. */
  async load(): Promise<boolean> {
    const { registry, options } = this;
    const findings = new Findings(this.path);
    try {
      const file = await openFile(this.path, options, findings);
      for (const source of file.sources) this.sources.add(source);
      for (const { path } of file.load(new ParametersRegistry(), findings)) {
        if (registry.has(path) && (this.set?.indexOf(registry.get(path)) ?? -1) < 0) {
          findings.stop(`${path} is in use by another file or a client. Rename one of them.`);
        }
      }
      const previous = this.set && capturePreset(this.set);
      // All in one tick, so that clients keep the parameters that stay the same.
      this.set?.dispose();
      this.set = file.load(registry, new Findings(findings.file));
      try {
        options.setUp?.(this.set);
      } finally {
        if (previous) applyPreset(this.set, { ...previous, specs: undefined }, { missing: 'keep' });
      }
    } catch (error) {
      if (!findings.hasErrors) findings.error(messageOf(error));
    }
    reportFindings(findings, process.stderr);
    return !findings.hasErrors;
  }

  watch(): void {
    const reload = async (): Promise<void> => {
      const outcome = (await this.load())
        ? `reloaded, ${plural(this.set!.size, 'parameter')}`
        : 'not reloaded; the running parameters stay';
      complain(`${printable(this.path)}: ${outcome}.`);
    };
    for (const source of this.sources)
      watchFile(source, { interval: POLL_MS }, () => (this.reloading = this.reloading.then(reload)));
  }

  unwatch(): void {
    for (const source of this.sources) unwatchFile(source);
  }
}
