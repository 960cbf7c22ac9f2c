import type { ParasyncError } from '../errors/error.js';
import { observeScope, type Scope } from '../registry/scope.js';
import { formerPaths } from '../state/former.js';
import { groupOf, presentDomainOf, type Parameter } from '../synapse/index.js';
import { Graph } from './graph.js';
import { Lfo, LFO_PARTS } from './lfo.js';

/** The parameters of one slot. */
export type Slot = readonly [source: Parameter, target: Parameter, depth: Parameter];

const SET_UP = /^(mod\/(lfo|slot)(\d{1,3}))\/\w+$/;

/** Reads the set-up from the parameters of a scope, and keeps the graph of it. */
export class Matrix {
  readonly members = new Map<string, Parameter>();
  /** The members that are the set-up. */
  readonly setUp = new Set<Parameter>();
  /** The LFOs and the slots that have all their parameters. A slot's index is its number. */
  readonly lfos = new Map<string, Lfo>();
  readonly slots: (Slot | undefined)[] = [];
  /** Why slots are silent. */
  problems: ParasyncError[] = [];
  /** The parameters that the slots name. */
  named: Parameter[] = [];
  readonly stop: () => void;
  private present = new Graph();
  /** What the graph was made from. Listeners cannot tell: they hear nothing inside a batch, nor of every unbinding. */
  private basis: unknown[] = [];
  private revision = 0;

  constructor(
    readonly scope: Scope,
    onChange: () => void,
  ) {
    const { members, setUp, lfos, slots } = this;
    const note = (parameter: Parameter, path: string, isHere: boolean): void => {
      const [, name = '', kind, number] = SET_UP.exec(path) ?? [];
      const partsOf = (ids: string[]): Parameter[] | undefined =>
        ids.every((id) => members.has(`${name}/${id}`)) ? ids.map((id) => members.get(`${name}/${id}`)!) : undefined;
      if (isHere) members.set(path, parameter);
      else members.delete(path);
      if (kind) setUp[isHere ? 'add' : 'delete'](parameter);
      else if (!parameter.metadata.formerly && !this.filled.some((slot) => slot.some(({ value }) => value === path)))
        return;
      if (kind === 'slot') slots[+number!] = partsOf(['source', 'target', 'depth']) as Slot | undefined;
      const parts = kind === 'lfo' && partsOf(LFO_PARTS);
      if (parts) lfos.set(name, new Lfo(name, +number!, parts));
      else lfos.delete(name);
      this.revision++;
      onChange();
    };
    this.stop = observeScope(scope, (parameter, path) => {
      note(parameter, path, true);
      return (): void => note(parameter, path, false);
    });
  }

  /** The slots that hold a route, by their numbers. */
  get filled(): Slot[] {
    return this.slots.filter((slot) => slot?.[0].value && slot[1].value) as Slot[];
  }

  get graph(): Graph {
    const basis = this.readBasis();
    if (basis.length === this.basis.length && basis.every((item, i) => item === this.basis[i])) return this.present;
    this.present = this.build((this.problems = []), (this.named = []));
    this.basis = this.readBasis();
    return this.present;
  }

  /** A new graph. Slots join it by their numbers, so that of a circle the highest is left out. */
  build(problems: ParasyncError[] = [], named: Parameter[] = []): Graph {
    const graph = new Graph();
    for (const [source, target, depth] of this.filled) {
      const lfo = this.lfos.get(source.value as string);
      const [from, to] = [lfo ? undefined : this.find(source.value), this.find(target.value)];
      for (const end of [from, to]) if (end) named.push(end);
      const problem = (lfo ?? from) && to && graph.add((lfo ?? from)!, to, depth);
      if (problem) problems.push(problem);
    }
    return graph;
  }

  /** The member at a path, or the one that was formerly there. */
  find(path: unknown): Parameter | undefined {
    return this.members.get(this.presentPath(path));
  }

  presentPath(given: unknown): string {
    const { scope, members } = this;
    const path = given as string;
    if (members.has(path) || this.lfos.has(path)) return path;
    const namespace = (scope as { namespace?: string }).namespace;
    for (const [present, member] of members)
      if (formerPaths(member, namespace).includes(namespace ? `${namespace}/${path}` : path)) return present;
    return path;
  }

  private readBasis(): unknown[] {
    const basis: unknown[] = [this.revision];
    for (const slot of this.slots) basis.push(slot?.[0].value, slot?.[1].value);
    for (const parameter of this.named) basis.push(groupOf(parameter), presentDomainOf(parameter));
    for (const { subject, phase } of this.present.order) basis.push(phase ?? groupOf(subject as Parameter));
    return basis;
  }
}
