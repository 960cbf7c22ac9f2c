import type { Clock } from '../clock/clock.js';
import { membersOf, pathIn, type Scope } from '../registry/scope.js';
import { applyPreset, trySpec, type PresetReport } from '../state/apply.js';
import type { Preset } from '../state/preset.js';
import {
  announceRamp,
  batch,
  groupOf,
  rampTargetOf,
  roleOf,
  withKind,
  type ChangeKind,
  type Parameter,
} from '../synapse/index.js';
import type { ParameterValue, Spec } from '../types/spec.js';
import { Due, type Entry, type Outcome, type Planned, type Planner } from './entry.js';
import { writePlanned } from './planned-write.js';
import { Scheduler } from './scheduler.js';

/** A fade that has been planned. */
export interface PlannedFade extends Planned {
  /** What `applyPreset` would report. */
  readonly report: PresetReport;
}

export interface Target {
  readonly parameter: Parameter;
  readonly value: ParameterValue;
  /** Present where the preset gives a SuperParameter another spec. */
  readonly spec: Spec | undefined;
}

/** What `applyPreset` would leave in each state of the scope. It is tried in a batch that is then taken back. */
export function tryPreset(
  scope: Scope,
  preset: Preset,
  missing: 'default' | 'keep' | undefined,
  origin: object,
): [Target[], PresetReport] {
  const parameters = membersOf(scope).parameters.filter((parameter) => !roleOf(parameter));
  const specs = parameters.map((parameter) => parameter.isSuper && parameter.spec);
  const targets = new Map<object, Target>();
  let report!: PresetReport;
  try {
    batch(() => {
      report = applyPreset(scope, preset, { missing, origin });
      const kept = new Set(missing === 'keep' ? report.missing : []);
      parameters.forEach((parameter, i) => {
        const { value } = parameter;
        const spec = specs[i] && specs[i] !== parameter.spec ? parameter.spec : undefined;
        if (
          (value !== undefined || spec) &&
          !kept.has(pathIn(scope, parameter)) &&
          !targets.get(groupOf(parameter))?.spec
        )
          targets.set(groupOf(parameter), { parameter, value, spec });
      });
      throw targets;
    });
  } catch (error) {
    if (error !== targets) throw error;
  }
  return [[...targets.values()], report];
}

const RANKS: readonly Outcome[] = ['cancelled', 'interrupted', 'finished'];

/**
 * Entries that start together, as one undo step. It has finished if any of those that move has, since a hand on one fader
 * does not stop the rest.
 */
export class Fade extends Due implements PlannedFade, Planner {
  readonly origin: object;
  readonly entries = new Set<Entry>();
  /** SuperParameters that get another type. They take it, with their value, at the start. */
  readonly retypings: Target[] = [];
  /** The entries that decide the outcome: once it has started, those that move. */
  private deciding = this.entries;
  private best: Outcome = 'cancelled';

  constructor(
    private readonly timeline: Planner,
    readonly clock: Clock,
    readonly at: number,
    readonly report: PresetReport,
    /** That of its undo step. */
    private readonly kind: ChangeKind,
  ) {
    super();
    this.origin = timeline.origin;
  }

  start(): void {
    const entries = [...this.entries];
    const moving = entries.filter(
      ({ plan: { parameter }, value }) => value !== parameter.value || rampTargetOf(parameter) !== undefined,
    );
    if (moving.length) this.deciding = new Set(moving);
    withKind(this.kind, () =>
      batch(() => {
        for (const { plan, value } of moving)
          if (!plan.parameter.gestures.length) announceRamp(plan.parameter, value, this.kind);
        for (const { parameter, spec, value } of this.retypings)
          if (!parameter.isDisposed && trySpec(parameter, spec!, undefined) && value !== undefined)
            parameter.set(value);
      }),
    );
    writePlanned(() => entries.forEach((entry) => entry.outcome ?? entry.start()));
    if (!entries.length) this.finish('finished');
  }

  cancel(): void {
    this.finish('cancelled');
  }

  noteEnd(entry: Entry): void {
    this.timeline.noteEnd(entry);
    const decides = this.deciding.delete(entry);
    this.entries.delete(entry);
    if (decides && RANKS.indexOf(entry.outcome!) > RANKS.indexOf(this.best)) this.best = entry.outcome!;
    if (decides && !this.deciding.size) this.finish(this.best);
  }

  private finish(outcome: Outcome): void {
    if (this.outcome) return;
    this.conclude(outcome);
    if (this.isWaiting) Scheduler.of(this.clock).noteEnd();
    if (outcome !== 'finished') batch(() => this.entries.forEach((entry) => entry.cancel()));
  }
}
