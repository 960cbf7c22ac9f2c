import { cell } from '../arithmetic/cell.js';
import { ParasyncError, type ErrorCode } from '../errors/error.js';
import { anchorOf, groupOf, presentDomainOf, roleOf, type Parameter } from '../synapse/index.js';
import { Lfo } from './lfo.js';
import { landCell, Signal, type Input } from './signal.js';

/** How many moments the main thread renders at once, as it catches up with a modulated rate. */
export const MOMENTS = 33;

/** A signal on the main thread, which knows what it stands for. */
export class Node extends Signal {
  constructor(readonly subject: Parameter | Lfo) {
    super(MOMENTS);
  }

  /** The signals that it is worked out from. */
  get needs(): Node[] {
    const needs = this.phase ? [this.rate, this.shape, this.angle] : [];
    for (let { input } = this; input; input = input.next) needs.push(input.source, input.depth);
    return needs as Node[];
  }

  /** The lowest and the highest number that it can reach, as its sources go through all that they can. */
  get reach(): number[] {
    const { axis, bases } = this;
    const position = axis!.toPosition(bases[0]!);
    let [low, high] = [position, position];
    for (let { input } = this; input; input = input.next) {
      const { phase, anchor } = input.source;
      const levels = phase ? [-1, 1] : [-anchor, 1 - anchor];
      const offsets = (input.depth as Node).reach.flatMap((depth) => levels.map((level) => depth * level));
      low += Math.min(...offsets);
      high += Math.max(...offsets);
    }
    return (axis!.wraps && (low < 0 || high > 1) ? [0, 1] : [low, high]).map((end) =>
      end === position ? bases[0]! : ((cell[0] = end), landCell(axis!), cell[0]),
    );
  }
}

/** Adds a node to an order, after all that it needs. */
function addInOrder(order: Set<Node>, node: Node): Set<Node> {
  if (!order.has(node)) for (const need of node.needs) addInOrder(order, need);
  return order.add(node);
}

/** The routes that work. Parameters that are bound share a node. */
export class Graph {
  readonly targets = new Set<Node>();
  /** The targets and all that they need, each after its own needs. */
  order: Node[] = [];
  private readonly nodes = new Map<object, Node>();

  /** Adds a route, or gives the reason why it cannot work. */
  add(from: Parameter | Lfo, to: Parameter, amount: Parameter): ParasyncError | undefined {
    const [source, target, depth] = [from, to, amount].map((subject) => this.nodeOf(subject)) as [Node, Node, Node];
    const refuse = (code: ErrorCode, reason: string): ParasyncError =>
      new ParasyncError(code, `${to.path}: cannot be modulated by ${from.path}, since ${reason}.`);
    if (!target.axis || !(source.axis ?? source.phase))
      return refuse('INCOMPATIBLE_BINDING', `${(target.axis ? from : to).path} has no positions`);
    if (roleOf(to) === 'output') return refuse('INCOMPATIBLE_BINDING', 'it is an output');
    if (addInOrder(addInOrder(new Set(), source), depth).has(target))
      return refuse('FEEDBACK_LOOP', 'that would close a circle');
    target.input = { source, depth, next: target.input } satisfies Input;
    source.isSource = true;
    this.order = [...[...this.targets.add(target)].reduce(addInOrder, new Set<Node>())];
    return undefined;
  }

  /** The node of a parameter that is modulated. */
  targetOf(parameter: Parameter): Node | undefined {
    const node = this.nodes.get(groupOf(parameter));
    return node?.input && node;
  }

  private nodeOf(subject: Parameter | Lfo): Node {
    const key = subject instanceof Lfo ? subject : groupOf(subject);
    let node = this.nodes.get(key);
    if (node) return node;
    this.nodes.set(key, (node = new Node(subject)));
    if (subject instanceof Lfo) {
      node.phase = subject;
      [node.rate, node.shape, node.angle] = [0, 1, 2].map((i) => this.nodeOf(subject.parts[i]!)) as [Node, Node, Node];
    } else {
      node.axis = presentDomainOf(subject).axis;
      node.anchor = anchorOf(presentDomainOf(subject));
    }
    return node;
  }
}
