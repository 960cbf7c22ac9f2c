import { observeScope, type Parameter, type ParametersRegistry, type Scope } from '../index.js';
import type { SentValues } from '../integration/sent-values.js';
import { MAX_PATTERN_LENGTH, MAX_PATTERN_MATCHES, MAX_PATTERN_STEPS } from './limits.js';
import { refuse } from './problems.js';
import { typeTagOf, type Form } from './values.js';
import { addressOf } from './wire/address.js';
import { isPattern, matcherOf } from './wire/pattern.js';

/** A parameter at its address. OSC calls that a method. */
export interface Method {
  readonly address: string;
  readonly parameter: Parameter;
  readonly registry: ParametersRegistry;
  /** The node above its own. */
  readonly group: TreeNode;
  /** The type tag of its value. */
  tag: string;
  /** What a switch was lately sent as, to any peer. */
  sent: SentValues | undefined;
}

/** A group, a parameter or both. */
export interface TreeNode {
  readonly address: string;
  readonly parent: TreeNode | undefined;
  children: Map<string, TreeNode> | undefined;
  method: Method | undefined;
}

export type Match = [method: Method, aspect: Form | 'touch'];

/** What the patterns of one packet have cost so far. */
export interface PatternCost {
  steps: number;
  matches: number;
}

export interface SpaceListener {
  value?(method: Method, value: unknown, origin: unknown): void;
  added?(method: Method): void;
  /** `emptied` is the outermost node that went with it, if any did. */
  removed?(method: Method, emptied: string | undefined): void;
  respecified?(method: Method): void;
  relabelled?(method: Method): void;
  reassigned?(method: Method): void;
}

const SUFFIXES = new Map<string, Match[1]>([
  ['normalized', 'position'],
  ['z', 'touch'],
]);

/** How alike two names are, by what they share at both ends. */
function likeness(a: string, b: string): number {
  const shortest = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shortest && a[start] === b[start]) start++;
  while (start + end < shortest && a.at(-1 - end) === b.at(-1 - end)) end++;
  return (start + end) / Math.max(a.length, b.length);
}

function labelsOf({ metadata: { label, description, unit, hidden, format, look } }: Parameter): string {
  return JSON.stringify([label, description, unit, hidden, !format, look]);
}

/** The parameters of a scope by address, as they come and go. */
export class AddressSpace {
  readonly methods = new Map<string, Method>();
  readonly root: TreeNode = { address: '/', parent: undefined, children: new Map(), method: undefined };
  readonly listeners: SpaceListener[] = [];
  private readonly registry: ParametersRegistry;
  private readonly stopObserving: () => void;

  constructor(scope: Scope) {
    this.registry = 'registry' in scope ? scope.registry : scope;
    this.stopObserving = observeScope(scope, (parameter) => this.add(parameter));
  }

  nodeAt(address: string): TreeNode | undefined {
    let node: TreeNode | undefined = this.root;
    for (const name of address.split('/')) if (name) node = node?.children?.get(name);
    return node;
  }

  /** What an address or a pattern stands for. Failing that, it may be a path that was sent without its escapes. */
  resolve(address: string, cost: PatternCost): Match[] {
    const exact = this.find(address);
    if (exact) return [exact];
    const matches = isPattern(address) ? this.match(address, cost) : [];
    if (matches.length || address.length > MAX_PATTERN_LENGTH) return matches;
    const unescaped = this.find(addressOf(address.slice(1)));
    return unescaped ? [unescaped] : [];
  }

  /** The nodes at an address or a pattern, unless a parameter has that address. */
  groupsAt(address: string, cost: PatternCost): TreeNode[] {
    if (this.methods.has(address) || address.length > MAX_PATTERN_LENGTH || address.endsWith('/')) return [];
    const parts = address.slice(1).split('/');
    const found = parts.reduce((nodes, part) => this.descend(nodes, part, cost), [this.root]);
    const unescaped = found.length || isPattern(address) ? undefined : this.nodeAt(addressOf(address.slice(1)));
    return unescaped ? [unescaped] : found;
  }

  /** The address of a parameter that ends like this one, or else is most like it level by level. */
  nearest(address: string): string | undefined {
    const lowered = address.toLowerCase();
    for (const known of this.methods.keys()) if (known.toLowerCase().endsWith(lowered)) return known;
    const names = lowered.split('/').slice(1);
    let node = this.root;
    for (let level = 0; node.children?.size && (level < names.length || !node.method); level++) {
      const wanted = names[level] ?? names.at(-1)!;
      let best = -1;
      for (const [name, child] of node.children) {
        const score = likeness(wanted, name.toLowerCase());
        if (score > best) [best, node] = [score, child];
      }
    }
    return node.method?.address;
  }

  close(): void {
    // The parameters stay, so nobody is told that they go.
    this.listeners.length = 0;
    this.stopObserving();
  }

  private find(address: string): Match | undefined {
    const own = this.methods.get(address);
    if (own) return [own, 'value'];
    const slash = address.lastIndexOf('/');
    const aspect = SUFFIXES.get(address.slice(slash + 1));
    const before = address.slice(0, slash);
    // TouchOSC puts `/z` after a fader's whole address, which may be that of a position.
    const method =
      aspect &&
      (this.methods.get(before) ??
        (aspect === 'touch' ? this.methods.get(before.replace(/\/normalized$/, '')) : undefined));
    return method && [method, aspect];
  }

  private match(address: string, cost: PatternCost): Match[] {
    if (address.length > MAX_PATTERN_LENGTH) refuse('LIMIT_EXCEEDED', 'a pattern has 1,024 characters at most.');
    const parts = address.slice(1).split('/');
    const last = parts.pop()!;
    const parents = parts.reduce((nodes, part) => this.descend(nodes, part, cost), [this.root]);
    const matches: Match[] = [];
    if (last) for (const { method } of this.descend(parents, last, cost)) if (method) matches.push([method, 'value']);
    // A suffix counts only where it is spelt out, or `/synth/*/*` would write each parameter three times.
    const aspect = SUFFIXES.get(last);
    for (const { method, children } of aspect ? parents : [])
      if (method && !children?.get(last)?.method) matches.push([method, aspect!]);
    if ((cost.matches += matches.length) > MAX_PATTERN_MATCHES)
      refuse('LIMIT_EXCEEDED', 'the patterns of one packet match 200,000 parameters at most.');
    return matches;
  }

  /** An empty part, as in `//gain`, stands for any number of levels. */
  private descend(nodes: TreeNode[], part: string, cost: PatternCost): TreeNode[] {
    const spend = (steps: number): void => {
      // Reaching a node costs about as much as 50 comparisons.
      if ((cost.steps += steps + 50) > MAX_PATTERN_STEPS)
        refuse('LIMIT_EXCEEDED', 'the patterns of one packet take too long to match.');
    };
    const found = new Set(part ? [] : nodes);
    const matches = isPattern(part) ? matcherOf(part) : undefined;
    for (const { children } of part ? nodes : found) {
      spend(0);
      if (part && !matches) {
        if (children?.has(part)) found.add(children.get(part)!);
        continue;
      }
      for (const [name, child] of children ?? []) {
        spend(part.length * name.length);
        if (!matches || matches(name)) found.add(child);
      }
    }
    return [...found];
  }

  private add(parameter: Parameter): () => void {
    const address = addressOf(parameter.path);
    let node = this.root;
    let end = 0;
    for (const name of address.slice(1).split('/')) {
      end += name.length + 1;
      const children = (node.children ??= new Map<string, TreeNode>());
      if (!children.has(name))
        children.set(name, { address: address.slice(0, end), parent: node, children: undefined, method: undefined });
      node = children.get(name)!;
    }
    const method: Method = {
      address,
      parameter,
      registry: this.registry,
      group: node.parent!,
      tag: typeTagOf(parameter.spec),
      sent: undefined,
    };
    this.methods.set(address, (node.method = method));
    const stop = this.observe(method);
    for (const listener of this.listeners) listener.added?.(method);
    return (): void => (stop(), this.remove(method));
  }

  private observe(method: Method): () => void {
    const { listeners } = this;
    const { parameter } = method;
    let labels = labelsOf(parameter);
    return parameter.observe({
      value: (value, origin) => {
        for (const listener of listeners) listener.value?.(method, value, origin);
      },
      spec: () => {
        method.tag = typeTagOf(parameter.spec);
        for (const listener of listeners) listener.respecified?.(method);
      },
      metadata: () => {
        const before = labels;
        labels = labelsOf(parameter);
        if (labels !== before) for (const listener of listeners) listener.relabelled?.(method);
      },
      reassign: () => listeners.forEach((listener) => listener.reassigned?.(method)),
    });
  }

  private remove(method: Method): void {
    this.methods.delete(method.address);
    let node = this.nodeAt(method.address)!;
    let emptied: string | undefined;
    for (node.method = undefined; node.parent && !node.method && !node.children?.size; node = node.parent) {
      emptied = node.address;
      node.parent.children!.delete(emptied.slice(emptied.lastIndexOf('/') + 1));
    }
    for (const listener of this.listeners) listener.removed?.(method, emptied);
  }
}
