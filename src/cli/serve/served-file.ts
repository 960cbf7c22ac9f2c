import { unwatchFile, watchFile } from 'node:fs';
import { basename } from 'node:path';
import type { LoadedSet } from '../../adapters/build.js';
import { Findings, locationOf } from '../../adapters/findings.js';
import { openFile, type LoadFileOptions, type OpenedFile } from '../../adapters/node/load-file.js';
import { messageOf } from '../../errors/error.js';
import type { FileHub } from '../../network/hub/start.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { isTransient, isValueStored, type Parameter } from '../../synapse/index.js';
import { behaviourOf } from '../../types/catalogue.js';
import { reportFindings } from '../report.js';
import { complain, plural, printable } from '../terminal.js';
import { Followers } from './followers.js';

/** Polling follows a file through the rename with which editors save it, and works on any file system. */
export const POLL_MS = 200;

export interface LoadingOptions extends LoadFileOptions {
  /** Called with the set each time the file has been loaded. */
  setUp?(set: LoadedSet): void;
}

/** The first error, for a page. The terminal has them all. */
function problemIn(findings: Findings): string | undefined {
  const [first, ...others] = findings.all.filter(({ code }) => code);
  if (!first) return undefined;
  const where = locationOf({ ...first, file: first.file && basename(first.file) });
  const more = others.length ? ` (One of ${others.length + 1} errors.)` : '';
  return `${where}: ${first.message.slice(0, 500)}${more} The running parameters stay.`;
}

/**
 * A parameter file that follows its saves. Each load makes the parameters anew, which ends the listeners that the last
 * one's `setUp` and expressions hung on them. The hub's room then puts back what people have set.
 */
export class ServedFile {
  set: LoadedSet | undefined;
  /** Why the last save did not load. */
  problem: string | undefined;
  private running: OpenedFile | undefined;
  /** The path that was given, and those that it led to. */
  private readonly sources: Set<string>;
  private readonly followers: Followers;
  /** What people have set of the parameters that no room keeps, for having `stored: false`. */
  private readonly unstored = new Map<string, Parameter['value']>();
  private hub: FileHub | undefined;
  private reloading = Promise.resolve();

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly path: string,
    private readonly options: LoadingOptions,
  ) {
    this.sources = new Set([path]);
    this.followers = new Followers(registry);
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
      this.replace(file);
    } catch (error) {
      if (!findings.hasErrors) findings.error(messageOf(error));
    }
    reportFindings(findings, process.stderr);
    this.problem = problemIn(findings);
    return !findings.hasErrors;
  }

  /** `onSave` hears of each save, once it has loaded or failed to. */
  watch(hub: FileHub, onSave: () => void): void {
    this.hub = hub;
    const reload = async (): Promise<void> => {
      const outcome = (await this.load())
        ? `reloaded, ${plural(this.set!.size, 'parameter')}`
        : 'not reloaded; the running parameters stay';
      onSave();
      complain(`${printable(this.path)}: ${outcome}.`);
    };
    for (const source of this.sources)
      watchFile(source, { interval: POLL_MS }, () => (this.reloading = this.reloading.then(reload)));
  }

  unwatch(): void {
    for (const source of this.sources) unwatchFile(source);
  }

  /** All in one tick, so that clients keep the parameters that stay the same. */
  private replace(file: OpenedFile): void {
    const make = (): void => {
      try {
        this.make(file);
      } catch (error) {
        if (this.running) this.make(this.running);
        throw error;
      }
    };
    this.followers.remember(this.set ?? []);
    try {
      if (this.hub) this.hub.define(make);
      else make();
    } finally {
      for (const parameter of this.set ?? []) this.keepIfUnstored(parameter);
      this.followers.rebind();
    }
  }

  private make(file: OpenedFile): void {
    this.set?.dispose();
    this.set = file.load(this.registry, new Findings(this.path));
    this.options.setUp?.(this.set);
    this.running = file;
  }

  private keepIfUnstored(parameter: Parameter): void {
    if (isValueStored(parameter) || isTransient(parameter) || parameter.value === undefined) return;
    const { path } = parameter;
    const kept = this.unstored.get(path);
    if (behaviourOf(parameter).contains(kept)) parameter.set(kept);
    parameter.observe({ value: (value) => parameter.isFollower || this.unstored.set(path, value) });
  }
}
