import type { Subject } from '../errors/error.js';
import { show, showList } from '../errors/wording.js';
import { Domain, type Control } from './domain.js';
import { readEdges, refuseField, type Fields } from './fields.js';
import type { Spec } from './spec.js';
import { States } from './states.js';

/** What the types with a list of values have in common. */
export abstract class ChoiceDomain<Value extends number | string | boolean> extends Domain<Value> {
  static readonly fields = ['values', 'default', 'edges'];
  readonly axis: States;
  readonly initial: Value;
  protected readonly values: readonly Value[];
  protected readonly indices = new Map<unknown, number>();

  constructor(fields: Fields, subject: Subject, kind: 'number' | 'string' | 'boolean') {
    super();
    const { values } = fields;
    if (!Array.isArray(values) || !values.length)
      refuseField(subject, 'values', values, `a list of at least one ${kind}`);
    for (const value of values as unknown[]) {
      const field = `values[${this.indices.size}]`;
      if (typeof value !== kind || (kind === 'number' && !Number.isFinite(value)))
        refuseField(subject, field, value, `a ${kind}`);
      if (this.indices.has(value)) refuseField(subject, field, value, `different from the earlier ${show(value)}`);
      this.indices.set(value, this.indices.size);
    }
    // A Map's keys never hold a negative zero.
    this.values = Object.freeze([...this.indices.keys()] as Value[]);
    this.axis = new States(0, values.length, readEdges(subject, fields.edges, values.length));
    const index = this.indices.get(fields.default ?? values[0]);
    this.initial = this.values[index ?? refuseField(subject, 'default', fields.default, `one of ${showList(values)}`)]!;
  }

  protected describe(): Spec {
    const { initial, values, axis } = this;
    return { type: `${typeof initial}Array`, values, default: initial, edges: axis.edges } as Spec;
  }

  override get control(): Control {
    return 'select';
  }

  override get choices(): readonly Value[] {
    return this.values;
  }

  override toNumber(value: Value): number {
    return this.indices.get(value)!;
  }

  override fromNumber(index: number): Value {
    return this.values[index]!;
  }
}
