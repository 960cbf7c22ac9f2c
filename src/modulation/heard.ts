import { refuseValue } from '../errors/error.js';
import { presentDomainOf, type Parameter } from '../synapse/index.js';
import type { ParameterValue } from '../types/spec.js';
import type { Engine } from './engine.js';
import type { Node } from './graph.js';

/** A parameter's value with its modulation. */
export interface Heard<Value extends ParameterValue = ParameterValue> {
  /** What is heard now. */
  readonly value: Value;
  /** The same as a position in 0..1. */
  readonly normalized: number;
  /** The lowest and the highest position that it can reach, as each source goes from end to end. */
  readonly range: readonly [low: number, high: number];
  /** Calls the listener now and on each change: about 60 times a second under an LFO. Returns the function that ends it. */
  subscribe(listener: (value: Value) => void): () => void;
}

export function heardOf(engine: Engine, parameter: Parameter): Heard {
  const read = (): Node | undefined => engine.read().targetOf(parameter);
  const valueOf = (node: Node | undefined): ParameterValue =>
    node ? presentDomainOf(parameter).fromNumber(node.numbers[0]!) : parameter.value;
  return {
    get value(): ParameterValue {
      return valueOf(read());
    },
    get normalized(): number {
      return presentDomainOf(parameter).toPosition(valueOf(read()));
    },
    get range(): [number, number] {
      const node = read();
      const ends = node?.reach.map((number) => node.axis!.toPosition(number));
      return (ends ?? [parameter.normalized, parameter.normalized]) as [number, number];
    },
    subscribe(listener): () => void {
      if (typeof listener !== 'function') refuseValue(parameter, listener, 'a function');
      let told: unknown = NaN;
      const stopWatching = engine.watch(() => {
        const node = read();
        try {
          if (told !== (told = valueOf(node))) listener(told as ParameterValue);
        } catch (error) {
          engine.registry.report(error);
        }
        return !!node?.mask;
      });
      const { schedule } = engine;
      const stopObserving = parameter.observe({ value: schedule, reassign: schedule, dispose: stopWatching });
      return (): void => (stopWatching(), stopObserving());
    },
  };
}
