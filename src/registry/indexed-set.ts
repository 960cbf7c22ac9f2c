import { fail, refuseValue } from '../errors/error.js';
import { show, showList, suggest } from '../errors/wording.js';
import { makerOf, type DisposeOptions, type Maker, type Parameter } from '../synapse/index.js';
import { relativePath } from './path.js';

/** What a set asks of its registry. */
export interface Lookup {
  has(path: string): boolean;
  get(path: string): Parameter;
  /** Changes whenever a parameter comes or goes. */
  revision: number;
  /** The sets that `define` and `redefine` have made in a namespace. */
  definedSets(namespace: string): Iterable<IndexedSet<Lookup>>;
}

/** The maker of the parameters that were made with a set. */
export interface SetMaker extends Maker {
  readonly set: IndexedSet<Lookup>;
}

const NO_INDEX = Number.MAX_VALUE;
let setCount = 0;

/** The class behind `ParameterSet`. */
export class IndexedSet<Registry extends Lookup> {
  /** Whole numbers as keys are kept in order, and as compactly as an array's unless there are wide gaps. */
  protected byIndex: Record<number, Parameter> = Object.create(null);
  /** Made on first use. */
  private byPath: Map<string, number> | undefined;
  private count = 0;
  /** Orders the sets by when they were made. */
  protected serial = ++setCount;

  constructor(
    readonly registry: Registry,
    readonly namespace: string,
    private readonly isMadeByRedefine = false,
  ) {}

  get size(): number {
    return this.count;
  }

  /** By path, the index of each member that the set has or has had. What `redefine` added has none. */
  protected get indices(): Map<string, number> {
    return (this.byPath ??= new Map(Object.entries(this.byIndex).map(([index, { path }]) => [path, +index])));
  }

  add(index: number, parameter: Parameter): void {
    this.byIndex[index] = parameter;
    this.byPath?.set(parameter.path, index);
    this.count++;
  }

  /** Makes these the members, indexed in their order. */
  fill(parameters: readonly Parameter[]): this {
    this.byIndex = Object.create(null);
    this.count = 0;
    parameters.forEach((parameter, index) => this.add(index, parameter));
    return this;
  }

  remove(parameter: Parameter): void {
    delete this.byIndex[this.indices.get(parameter.path)!];
    this.count--;
  }

  /** Whether the set covers a parameter as a scope: it has had that path, or a later `redefine` made the parameter. */
  follows(parameter: Parameter): boolean {
    const { set } = makerOf(parameter) as Partial<SetMaker>;
    if (set && this.isExtendedBy(set) && !this.indices.has(parameter.path)) this.indices.set(parameter.path, NO_INDEX);
    return this.indices.has(parameter.path);
  }

  /** All that it covers, in index order. */
  listFollowed(): Parameter[] {
    const { registry } = this;
    for (const set of registry.definedSets(this.namespace))
      if (this.isExtendedBy(set)) for (const parameter of set) this.follows(parameter);
    if (!this.byPath && Object.values(this.byIndex).every(({ isDisposed }) => !isDisposed)) return [...this];
    return [...this.indices]
      .sort((a, b) => a[1] - b[1])
      .flatMap(([path]) => (registry.has(path) ? registry.get(path) : []));
  }

  *[Symbol.iterator](): Iterator<Parameter> {
    for (const parameter of Object.values(this.byIndex)) if (!parameter.isDisposed) yield parameter;
  }

  at(index: number): Parameter | undefined {
    const parameter = typeof index === 'number' || typeof index === 'string' ? this.byIndex[index] : undefined;
    return parameter?.isDisposed ? undefined : parameter;
  }

  indexOf(parameter: Parameter): number {
    const index = this.indices.get(parameter?.path);
    return index !== undefined && this.at(index) === parameter ? index : -1;
  }

  get(name: string): Parameter {
    if (typeof name !== 'string' && typeof name !== 'number') refuseValue({ path: this.namespace }, name, 'a name');
    const path = `${this.namespace}/${name}`;
    const exact = this.registry.has(path) && this.registry.get(path);
    return exact && this.follows(exact) ? exact : this.search(`${name}`);
  }

  dispose(options?: DisposeOptions): void {
    for (const parameter of this) parameter.dispose(options);
  }

  private isExtendedBy(set: IndexedSet<Lookup>): boolean {
    return set.isMadeByRedefine && set.serial > this.serial && set.namespace === this.namespace;
  }

  private search(name: string): Parameter {
    const wanted = name.toLowerCase();
    const whole: Parameter[] = [];
    const partial: Parameter[] = [];
    for (const parameter of this) {
      const { label = parameter.id, group = [] } = parameter.metadata;
      const title = [...group, label].join('/').toLowerCase();
      const path = relativePath(this, parameter).toLowerCase();
      if (path === wanted) whole.unshift(parameter);
      else if (title === wanted) whole.push(parameter);
      else if (parameter.id.toLowerCase() === wanted || title.endsWith(`/${wanted}`)) partial.push(parameter);
    }
    // A path outranks the same word as a label in another group, but not a namesake in its own.
    const isPath = whole[0] && relativePath(this, whole[0]).toLowerCase() === wanted;
    const matches = isPath ? whole : [...whole, ...partial];
    if (matches.length === 1) return matches[0]!;
    const paths = (matches.length ? matches : [...this]).map((parameter) => relativePath(this, parameter));
    const subject = { path: this.namespace };
    return matches.length
      ? fail('AMBIGUOUS_NAME', subject, `${show(name)} could be ${showList(paths)}. Use one of these paths.`)
      : fail('NOT_FOUND', subject, `no parameter is named ${show(name)}.${suggest(name, paths, Infinity)}`);
  }
}
