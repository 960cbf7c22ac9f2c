// What every attachment shares. It describes its plug-in as a list of its parameters, and `attach` makes one of ours for each
// and joins the two with `mirror`: a write goes to the outside's `write`, and the plug-in's own changes come back
// through the listener that its `subscribe` was given.
import type { LoadedSet, Warning } from '../adapters/index.js';
import {
  checkOptions,
  mirror,
  ParametersRegistry,
  ParasyncError,
  type ErrorCode,
  type Metadata,
  type Modulator,
  type OutsideValue,
  type Parameter,
  type ParameterValue,
  type Spec,
} from '../index.js';
import { checkRegistry, readMs, refusePathInUse } from '../integration/arguments.js';

/** How a running plug-in is attached. */
export interface AttachOptions {
  /** What every path starts with. */
  readonly namespace: string;
  /** How long the plug-in may take to reply before that is an error, in milliseconds; 3,000 by default. */
  readonly timeoutMs?: number;
  /** Sends the plug-in each value with its modulation. Its scope has to take in the new parameters, as a registry does. */
  readonly modulation?: Modulator;
}

/** One parameter of a plug-in. */
export interface PluginParameter {
  /** What the plug-in calls it. `get` finds it by this too. */
  readonly name: string;
  /** Its path within the set, where that is not made from the name. */
  readonly path?: string;
  readonly spec: Spec;
  readonly metadata: Metadata;
  /** The plug-in's value now. */
  readonly value?: ParameterValue;
  /** Keeps a parameter in step with it. `isChanged` says that the parameter has already left `value`. */
  join(parameter: Parameter, isChanged: boolean, modulation: Modulator | undefined): void;
}

export function refuse(name: string, rule: string): never {
  throw new ParasyncError('INVALID_VALUE', `${name}: this must be ${rule}.`);
}

/** Checks the common arguments before the plug-in is asked anything. `own` are the further options of `name`. */
export function readOptions<Options extends AttachOptions>(
  registry: ParametersRegistry,
  name: string,
  options: Options,
  ...own: (keyof Options & string)[]
): AttachOptions & { readonly timeoutMs: number } {
  checkRegistry(registry);
  if (typeof options !== 'object' || !options) refuse('options', 'an object with a namespace');
  checkOptions(registry, name, options, ['namespace', 'timeoutMs', 'modulation', ...own]);
  const { modulation } = options;
  if (modulation !== undefined && typeof modulation?.of !== 'function') refuse('modulation', 'a Modulation');
  // An empty set has its namespace checked, and changes nothing.
  registry.defineIndexed(options.namespace, []);
  return { namespace: options.namespace, modulation, timeoutMs: readMs('timeoutMs', options.timeoutMs ?? 3000) };
}

export function failure(code: ErrorCode, namespace: string, problem: string, cause?: unknown): ParasyncError {
  const detail = cause === undefined ? '.' : `: ${cause instanceof Error ? cause.message : String(cause)}`;
  return new ParasyncError(code, `${namespace}: the plug-in ${problem}${detail}`, cause === undefined ? {} : { cause });
}

/** Reports that a plug-in is failing once, rather than for each write and poll, until it has worked again. */
export class Health {
  isFailing = false;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly namespace: string,
  ) {}

  fail(problem: string, cause?: unknown): void {
    if (this.isFailing) return;
    this.isFailing = true;
    this.registry.report(failure('UNREACHABLE', this.namespace, problem, cause));
  }

  /** Makes a call into the plug-in. */
  attempt(call: () => void): void {
    try {
      call();
      this.isFailing = false;
    } catch (error) {
      this.fail('refused a write', error);
    }
  }
}

/** The short decimal that a 32-bit float stands for: 0.1 rather than 0.10000000149. */
export function fromFloat32(value: number): number {
  if (Math.fround(value) !== value || Number.isInteger(value)) return value;
  const short = +value.toPrecision(7);
  return Math.fround(short) === value ? short : value;
}

export function byMirror(outside: OutsideValue): PluginParameter['join'] {
  return (parameter, isChanged, modulation) =>
    mirror(parameter, outside, { from: isChanged ? 'parameter' : 'outside', modulation });
}

function uniquePaths(described: readonly PluginParameter[], warnings: Warning[]): string[] {
  const wanted = described.map(
    ({ name, path }) => path ?? (name.split('/').filter(Boolean).join('/').replaceAll('*', '_') || '_'),
  );
  const reserved = new Set(wanted);
  const seen = new Set<string>();
  return wanted.map((path, index) => {
    if (seen.size < seen.add(path).size) return path;
    while (reserved.has(path)) path += `-${index}`;
    reserved.add(path);
    warnings.push({
      message: `${JSON.stringify(described[index]!.name)} has the name of another, and became ${path}.`,
    });
    return path;
  });
}

/** Makes the set and joins it to the plug-in. `connect` runs first, and its result once every member is disposed. */
export function attach(
  registry: ParametersRegistry,
  { namespace, modulation }: AttachOptions,
  described: readonly PluginParameter[],
  warnings: Warning[],
  connect: () => () => void,
): LoadedSet {
  const paths = uniquePaths(described, warnings);
  const entries = described.map(({ spec, metadata, value }, index) => ({
    index,
    path: paths[index]!,
    spec,
    metadata,
    value,
  }));
  // The starting values as they are stored, to tell which ones a watcher, such as a connection, replaces at once.
  const starts = [...new ParametersRegistry().defineIndexed(namespace, entries)].map(({ value }) => value);
  const taken = paths.map((path) => `${namespace}/${path}`).find((path) => registry.has(path));
  if (taken) refusePathInUse(taken);
  const set = registry.defineIndexed(namespace, entries);
  const byName = new Map<string, Parameter>();
  let remaining = set.size;
  try {
    const disconnect = remaining ? connect() : undefined;
    for (const parameter of set) {
      const index = set.indexOf(parameter);
      const { name, join } = described[index]!;
      if (!byName.has(name)) byName.set(name, parameter);
      join(parameter, parameter.value !== starts[index], modulation);
      parameter.observe({ dispose: () => void (--remaining || disconnect!()) });
    }
  } catch (error) {
    set.dispose();
    throw error;
  }
  const find = set.get.bind(set);
  const get = (name: string): Parameter => (byName.get(name)?.isDisposed === false ? byName.get(name)! : find(name));
  return Object.assign(set, { warnings, get });
}
