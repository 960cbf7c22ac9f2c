import { wait, type Clock } from '../clock/clock.js';
import { refuseValue, type Subject } from '../errors/error.js';
import type { Scope } from '../registry/scope.js';
import type { ParametersRegistry } from '../registry/registry.js';
import { afterDelivery, batch, presentDomainOf, type Parameter } from '../synapse/index.js';
import { MOMENTS, type Graph, type Node } from './graph.js';
import { Matrix } from './matrix.js';

/** Hears that something may have changed, and says whether it wants to be called again in the next frame. */
export type Watcher = () => boolean;

const FRAME_SECONDS = 1 / 60;
/** A modulated rate is summed in steps of about this long, or in longer ones where it would take more rounds than these. */
const STEP_SECONDS = 0.001;
const MAX_ROUNDS = 128;

export const engines = /* @__PURE__ */ new WeakMap<object, Engine>();

export function engineOf(modulation: unknown, subject: Subject): Engine {
  return engines.get(modulation as object) ?? refuseValue(subject, modulation, 'a Modulation');
}

/** Works out what is heard when someone asks, and tells those who watch. */
export class Engine {
  readonly matrix: Matrix;
  isDisposed = false;
  /** Whether the watchers have yet to hear of a change. */
  isDue = true;
  /** The nodes that were rendered last, and the time of that. */
  private order: readonly Node[] = [];
  private time = NaN;
  private readonly watchers = new Set<Watcher>();
  /** The watchers that want the next frame. */
  private readonly moving = new Set<Watcher>();
  private readonly observed = new Map<Parameter, () => void>();
  private cancelFrame: (() => void) | undefined;
  private reported: string[] = [];

  constructor(
    scope: Scope,
    readonly registry: ParametersRegistry,
    readonly clock: Clock,
  ) {
    this.matrix = new Matrix(scope, this.schedule);
    this.settle();
  }

  /** The graph, with what is heard now as the first sample of each node. */
  read(): Graph {
    const now = this.clock.now();
    const seconds = now - this.time;
    // The nodes still hold the values that applied since the last time.
    if (seconds > 0 && this.order.some(({ phase, rate }) => phase && rate.input)) {
      const rounds = Math.min(MAX_ROUNDS, Math.ceil(seconds / STEP_SECONDS / MOMENTS));
      for (let i = 0; i < rounds; i++)
        this.render(this.time + (seconds * i) / rounds, MOMENTS, seconds / rounds / (MOMENTS - 1));
    }
    if (seconds > 0) this.render(now);
    const { graph } = this.matrix;
    this.order = graph.order;
    for (const { subject, axis, bases } of this.order)
      if (axis) bases[0] = presentDomainOf(subject as Parameter).toNumber((subject as Parameter).value);
    this.render((this.time = now));
    return graph;
  }

  /** Calls a watcher after each change, and in each frame for as long as it asks. Returns the function that ends it. */
  watch(watcher: Watcher): () => void {
    const { watchers } = this;
    watchers.add(watcher);
    this.tell([watcher]);
    return (): void => void (watchers.delete(watcher), this.moving.delete(watcher), this.tell([]));
  }

  /** Tells the watchers, once all that is under way has been heard. */
  readonly schedule = (): void => {
    if (this.isDue) return;
    this.isDue = true;
    afterDelivery(() => this.settle());
  };

  dispose(): void {
    this.isDisposed = true;
    // With the set-up gone, the watchers hear the plain values.
    batch(this.matrix.stop);
  }

  private render(start: number, count = 1, step = 0): void {
    for (const node of this.order) {
      node.phase?.advance();
      node.render({ start, step, count });
    }
  }

  private settle(): void {
    const { matrix, observed, schedule, reported } = this;
    this.isDue = false;
    this.keepPhases();
    const wanted = new Set([...matrix.setUp, ...matrix.named]);
    for (const [parameter, stop] of observed) if (!wanted.delete(parameter) && observed.delete(parameter)) stop();
    for (const parameter of wanted) {
      // An epoch is written as an answer, so that it reaches the audio side and the wire with its cause.
      const value = (): void => (matrix.setUp.has(parameter) && this.keepPhases(parameter), schedule());
      observed.set(parameter, parameter.observe({ value, spec: schedule, reassign: schedule }));
    }
    this.reported = matrix.problems.map(({ message }) => message);
    for (const problem of matrix.problems) if (!reported.includes(problem.message)) this.registry.report(problem);
    this.tell(this.watchers);
  }

  private keepPhases(changed?: Parameter): void {
    const graph = this.read();
    for (const lfo of this.matrix.lfos.values()) {
      lfo.follow(this.time, !!graph.targetOf(lfo.parts[0]!));
      if (lfo.parts[3] === changed) lfo.retrigger(this.time);
    }
  }

  private tell(watchers: Iterable<Watcher>): void {
    const { moving } = this;
    for (const watcher of watchers) moving[watcher() && this.watchers.has(watcher) ? 'add' : 'delete'](watcher);
    const frame = (): void => ((this.cancelFrame = undefined), this.tell(moving));
    if (moving.size) this.cancelFrame ??= wait(this.clock, FRAME_SECONDS, frame, { unref: true });
    else this.cancelFrame = void this.cancelFrame?.();
  }
}
