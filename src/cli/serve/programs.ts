import { attachArdour, type AttachedArdour, type AttachedProgram } from '../../ardour/index.js';
import { unusedMapMessage } from '../../ardour/maps.js';
import { SilenceTimer } from '../../clock/silence.js';
import { systemClock } from '../../clock/clock.js';
import { ParasyncError } from '../../errors/error.js';
import { attachOscQuery } from '../../osc/index.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { readMapFolder, stampOf, type MapFolder } from '../ardour-maps.js';
import { complain, complainOf, plural, printable } from '../terminal.js';

export interface ProgramFlags {
  /** A URL, or true for the default one. */
  readonly ardour?: string | true;
  readonly maps?: string;
  readonly attach?: string[];
}

const POLL_SECONDS = 0.2;

/** The running programs that `serve` has attached. */
export class ServedPrograms {
  /** Tell a person what is attached. */
  readonly lines: string[] = [];
  private readonly programs: AttachedProgram[] = [];
  private folder: MapFolder | undefined;
  private watcher: SilenceTimer | undefined;

  /** Attaches all of them or none. */
  static async attach(
    registry: ParametersRegistry,
    { ardour, maps, attach = [] }: ProgramFlags,
  ): Promise<ServedPrograms> {
    const served = new ServedPrograms();
    try {
      if (ardour) await served.addArdour(registry, ardour === true ? undefined : ardour, maps);
      for (const [i, url] of attach.entries())
        served.add('Remote', await attachOscQuery(registry, url, { namespace: i ? `remote-${i + 1}` : 'remote' }));
    } catch (error) {
      await served.close();
      throw error;
    }
    return served;
  }

  async close(): Promise<void> {
    this.watcher?.cancel();
    this.watcher = undefined;
    await Promise.all(this.programs.map((program) => program.close()));
  }

  private add(title: string, program: AttachedProgram): void {
    const { set } = program;
    let wasOffline = false;
    this.programs.push(program);
    this.lines.push(`  ${title} ${plural(set.size, 'parameter')} under ${set.namespace}/`);
    program.status$.subscribe((status) => {
      if (status === 'online' && wasOffline)
        complain(`parasync: ${set.namespace}: is back, with ${plural(set.size, 'parameter')}.`);
      if (status === 'online') this.showWarnings(program);
      wasOffline = status === 'offline';
    });
  }

  private showWarnings({ set, warnings }: AttachedProgram): void {
    const messages = new Set(warnings.map(({ message }) => message));
    // A map that is used under one of its names is not missed under the other.
    const unneeded = this.folder?.names.flatMap((names) => {
      const own = names.map(unusedMapMessage);
      return own.every((message) => messages.has(message)) ? own.filter((message) => message !== own[0]) : own;
    });
    for (const { message, file = set.namespace, line } of warnings)
      if (!unneeded?.includes(message)) complain(printable(`${file}${line ? `:${line}` : ''}: warning: ${message}`));
  }

  private async addArdour(
    registry: ParametersRegistry,
    url: string | undefined,
    path: string | undefined,
  ): Promise<void> {
    const stamp = path === undefined ? '' : await stampOf(path);
    if (path !== undefined && !(this.folder = await readMapFolder(path)))
      throw new ParasyncError('INVALID_FILE', `${path}: a map has errors.`);
    const daw = await attachArdour(registry, { url, maps: this.folder?.maps });
    this.add('Ardour', daw);
    if (path !== undefined) this.watch(daw, path, stamp);
  }

  /** Polling follows a file through the rename with which editors save it. */
  private watch(daw: AttachedArdour, path: string, stamp: string): void {
    const look = async (): Promise<void> => {
      if (stamp === (stamp = await stampOf(path))) return;
      const folder = await readMapFolder(path);
      if (folder) {
        daw.setMaps((this.folder = folder).maps);
        this.showWarnings(daw);
      }
      complain(`${printable(path)}: ${folder ? 'reloaded' : 'not reloaded; the running maps stay'}.`);
    };
    this.watcher = new SilenceTimer(systemClock, async () => {
      await look().catch(complainOf);
      this.watcher?.restart(POLL_SECONDS);
    });
    this.watcher.restart(POLL_SECONDS);
  }
}
