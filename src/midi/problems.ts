import { BehaviorSubject, distinctUntilChanged, map, type Observable } from 'rxjs';
import { ParasyncError, SilenceTimer, type ParametersRegistry } from '../index.js';
import type { Devices } from './devices/devices.js';
import type { MidiMapping } from './mapping.js';

/** Why a mapping does not work: its device is not connected, its path names nothing, or its feedback has nowhere to go. */
export type MidiProblem = 'no-device' | 'no-parameter' | 'no-output';

/** A device's two ports do not appear in the same moment. */
const SETTLE_SECONDS = 0.1;

interface Mapped {
  readonly devices: Devices;
  mappings(): readonly MidiMapping[];
  hasParameter(path: string): boolean;
}

/** What is wrong with a map's mappings, for whoever asks and for the registry's `onError`. */
export class Problems {
  private readonly changes = new BehaviorSubject<void>(undefined);
  private readonly settling: SilenceTimer;
  /** The ports that have been reported as missing, or have been there: to unplug a device is no error. */
  private readonly excused = new Set<string>();
  private readonly withoutOutput = new Set<string | undefined>();
  private isDue = false;

  readonly all$: Observable<ReadonlyMap<MidiMapping, MidiProblem>> = this.changes.pipe(
    map(() => this.list()),
    distinctUntilChanged((a, b) => a.size === b.size && [...a].every(([key, problem]) => b.get(key) === problem)),
  );

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly mapped: Mapped,
  ) {
    this.settling = new SilenceTimer(registry.clock, () => this.report(), { unref: true });
  }

  of({ path, port, feedback }: MidiMapping): MidiProblem | undefined {
    const devices = this.mapped.devices.all.filter((device) => (port ?? device.port) === device.port);
    if (!devices.length) return 'no-device';
    if (!this.mapped.hasParameter(path)) return 'no-parameter';
    return feedback && !devices.some(({ output }) => output) ? 'no-output' : undefined;
  }

  /** Waiting for the end of the tick makes one job of many changes, and hides a parameter that is only being replaced. */
  noteChange(): void {
    if (this.isDue) return;
    this.isDue = true;
    queueMicrotask(() => {
      this.isDue = false;
      this.changes.next();
    });
  }

  /** For when the mappings or the devices have changed. */
  noteDevices(): void {
    for (const { port } of this.mapped.devices.all) this.excused.add(port);
    this.settling.restart(SETTLE_SECONDS);
    this.noteChange();
  }

  dispose(): void {
    this.settling.cancel();
    this.changes.complete();
  }

  private list(): Map<MidiMapping, MidiProblem> {
    const problems = new Map<MidiMapping, MidiProblem>();
    for (const mapping of this.mapped.mappings()) {
      const problem = this.of(mapping);
      if (problem) problems.set(mapping, problem);
    }
    return problems;
  }

  private report(): void {
    const { excused, withoutOutput } = this;
    const tell = (problem: string): void => this.registry.report(new ParasyncError('UNREACHABLE', problem));
    for (const [{ port }, problem] of this.list()) {
      if (problem === 'no-device' && port !== undefined && !excused.has(port)) {
        excused.add(port);
        tell(`The MIDI device ${JSON.stringify(port)} is not connected. Its mappings wait for it.`);
      } else if (problem === 'no-output' && !withoutOutput.has(port)) {
        withoutOutput.add(port);
        const subject = port === undefined ? 'No MIDI device has an' : `The MIDI device ${JSON.stringify(port)} has no`;
        tell(`${subject} output, so no feedback is sent.`);
      }
    }
  }
}
