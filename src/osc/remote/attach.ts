import { checkOptions, type ParametersRegistry } from '../../index.js';
import { checkRegistry, readMs, readUrl } from '../../integration/arguments.js';
import { RunningProgram, type AttachedProgram } from '../../integration/running/program.js';
import { QueryLink } from './link.js';

/** How an OSCQuery server is attached. */
export interface OscQueryOptions {
  /** What every path starts with; `remote` by default. */
  readonly namespace?: string;
  /** The milliseconds between two readings of the tree: 200 by default, or 2,000 where the server has `LISTEN`. */
  readonly pollMs?: number;
  /** How long a reply may take before the server counts as gone, in milliseconds; 5,000 by default. */
  readonly timeoutMs?: number;
}

/** Creates the parameters that an OSCQuery server describes at a URL, and keeps them in step with it. */
export async function attachOscQuery(
  registry: ParametersRegistry,
  url: string | URL,
  options?: OscQueryOptions,
): Promise<AttachedProgram> {
  checkRegistry(registry);
  const given = checkOptions(registry, 'attachOscQuery', options, ['namespace', 'pollMs', 'timeoutMs']);
  const settings = {
    url: readUrl(url, 'http://127.0.0.1:5678'),
    pollMs: given.pollMs === undefined ? undefined : readMs('pollMs', given.pollMs),
    timeoutMs: readMs('timeoutMs', given.timeoutMs ?? 5000),
  };
  const connect = (): QueryLink => new QueryLink(program, settings);
  const program: RunningProgram = new RunningProgram(
    registry,
    given.namespace ?? 'remote',
    'the OSCQuery server',
    connect,
  );
  return program.start({});
}
