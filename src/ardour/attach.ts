import type { Source } from '../adapters/index.js';
import { checkOptions, type ParametersRegistry } from '../index.js';
import { checkRegistry, readMs, readUrl } from '../integration/arguments.js';
import { RunningProgram, type AttachedProgram } from '../integration/running/program.js';
import { ArdourLink } from './link.js';
import { readMaps } from './maps.js';

/** How Ardour is attached. */
export interface ArdourOptions {
  /** The address of its WebSockets surface; `ws://127.0.0.1:3818` by default. */
  readonly url?: string | URL;
  /** What every path starts with; `ardour` by default. */
  readonly namespace?: string;
  /** The text or bytes of a .vstxml or a TOML map, by the name of its plug-in in any letter case. */
  readonly maps?: Readonly<Record<string, Source>>;
  /** How long Ardour may take to reply before it counts as gone, in milliseconds; 5,000 by default. */
  readonly timeoutMs?: number;
}

/** A running Ardour. */
export interface AttachedArdour extends AttachedProgram {
  /** Resolves when Ardour has taken every write so far. It rejects with `UNREACHABLE` if Ardour is gone. */
  flush(): Promise<void>;
  /** Replaces all the maps, and writes nothing to Ardour. If one has an error, it throws and the former ones stay. */
  setMaps(maps: Readonly<Record<string, Source>>): void;
}

const DEFAULT_URL = 'ws://127.0.0.1:3818';

/** Creates parameters for the mixer, the plug-ins and the transport of a running Ardour, and keeps them in step with it. */
export async function attachArdour(registry: ParametersRegistry, options?: ArdourOptions): Promise<AttachedArdour> {
  checkRegistry(registry);
  const given = checkOptions(registry, 'attachArdour', options, ['url', 'namespace', 'maps', 'timeoutMs']);
  const settings = {
    url: readUrl(given.url ?? DEFAULT_URL, DEFAULT_URL),
    timeoutSeconds: readMs('timeoutMs', given.timeoutMs ?? 5000) / 1000,
    maps: readMaps(given.maps ?? {}),
  };
  const connect = (): ArdourLink => new ArdourLink(program, settings);
  const program: RunningProgram<ArdourLink> = new RunningProgram(
    registry,
    given.namespace ?? 'ardour',
    'Ardour',
    connect,
  );
  return program.start({
    flush: () => program.flush(),
    setMaps(maps: Readonly<Record<string, Source>>): void {
      settings.maps = readMaps(maps);
      if (program.isOnline) program.link!.describe();
    },
  });
}
