import { checkClock, type Clock } from '../clock/clock.js';
import { fail, refuseValue } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import { show, suggest } from '../errors/wording.js';
import { ownRegistryOf, type Scope } from '../registry/scope.js';
import { batch, checkOwnParameter, protectClass, type Parameter } from '../synapse/index.js';
import type { ParameterValue } from '../types/spec.js';
import { Engine, engines } from './engine.js';
import { heardOf, type Heard } from './heard.js';
import type { Slot } from './matrix.js';

/** How a modulation is set up. */
export interface ModulationOptions {
  /** The clock that the LFOs run on; the registry's by default. Clients on their hub's clock are at one phase. */
  readonly clock?: Clock;
}

/** What a slot holds. */
export interface ModulationRoute {
  /** The path in the scope of an LFO, such as `mod/lfo1`, or of a parameter. */
  readonly source: string;
  /** The path in the scope of the parameter that it moves. */
  readonly target: string;
  /** From −1 to 1: the share of the target's positions that the source moves it by. */
  readonly depth: number;
}

const SUBJECT = { path: 'Modulation' };

/** Adds LFOs and other parameters to what is heard of a scope's parameters, and never writes those. */
export class Modulation {
  private readonly engine: Engine;

  /** Follows the parameters of `modulationDefinitions` in a scope, also those that come later. */
  constructor(scope: Scope, options?: ModulationOptions) {
    const registry = ownRegistryOf(scope);
    const { clock = registry.clock } = checkOptions(registry, SUBJECT.path, options, ['clock']);
    protectClass(Modulation, 'modulation', ['connect', 'disconnect', 'of', 'dispose']);
    engines.set(this, (this.engine = new Engine(scope, registry, checkClock(clock, SUBJECT))));
  }

  /** What the slots hold, silent routes included, as a new array. */
  get routes(): ModulationRoute[] {
    const { matrix } = this.engine;
    return matrix.filled.map(([source, target, depth]) => ({
      source: matrix.presentPath(source.value),
      target: matrix.presentPath(target.value),
      depth: depth.value as number,
    }));
  }

  /** Fills a free slot, as one undo step, or changes the depth of the route that is there already. */
  connect(source: string, target: string, depth: number): void {
    const { matrix } = this.engine;
    const { lfos, members } = matrix;
    const [existing] = this.slotsOf(source, target);
    const find = (path: string): Parameter =>
      matrix.find(path) ??
      fail('NOT_FOUND', SUBJECT, `no parameter is at ${show(path)}.${suggest(path, members.keys())}`);
    if (existing) return void existing[2].set(depth);
    const [from, to] = [lfos.get(source) ?? find(source), find(target)];
    const graph = matrix.build();
    const free = matrix.slots.filter((slot) => slot && !(slot[0].value && slot[1].value)) as Slot[];
    // A route that is left on a free slot's depth was not meant for this one.
    const slot =
      free.find(([, , amount]) => !graph.targetOf(amount) && amount !== to) ??
      free[0] ??
      fail('LIMIT_EXCEEDED', to, 'cannot be modulated, since the matrix is full.');
    const problem = graph.add(from, to, slot[2]);
    if (problem) throw problem;
    batch(() => [source, target, depth].forEach((value, i) => slot[i]!.set(value)));
  }

  /** Frees the slot of a route, as one undo step. Without such a route it does nothing. */
  disconnect(source: string, target: string): void {
    const parameters = this.slotsOf(source, target).flat();
    batch(() => parameters.forEach((parameter) => parameter.set(parameter.id === 'depth' ? 0 : '')));
  }

  /** What is heard of a parameter, and so of all that are bound to it. */
  of<Value extends ParameterValue>(parameter: Parameter<Value>): Heard<Value> {
    return heardOf(this.engine, checkOwnParameter(parameter, SUBJECT)) as Heard<Value>;
  }

  /** Ends it. What is heard is then the value, on the audio side too. The set-up stays in its parameters. */
  dispose(): void {
    this.engine.dispose();
  }

  private slotsOf(...paths: string[]): Slot[] {
    const { matrix, isDisposed } = this.engine;
    if (isDisposed) fail('DISPOSED', SUBJECT, 'has been disposed.');
    for (const path of paths) if (typeof path !== 'string') refuseValue(SUBJECT, path, 'a path');
    return matrix.filled.filter((slot) =>
      paths.every((path, i) => matrix.presentPath(path) === matrix.presentPath(slot[i]!.value)),
    );
  }
}
