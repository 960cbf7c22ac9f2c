import type { LoadedSet, Warning } from '../adapters/index.js';
import { wait, type Clock, type ParametersRegistry } from '../index.js';
import { readMs } from '../integration/arguments.js';
import { audioClock, type AudioTime } from '../time/index.js';
import {
  attach,
  byMirror,
  failure,
  fromFloat32,
  Health,
  readOptions,
  refuse,
  type AttachOptions,
  type PluginParameter,
} from './attachment.js';
import { choiceShape, isNumber, rangeShape, textIn, toggleShape, type Shape } from './shapes.js';
import { WamPlans } from './wam-plans.js';

/** What is used of a Web Audio Module's audio node. */
export interface WamNode {
  /** The description of each parameter, by id. */
  getParameterInfo(): Promise<object>;
  /** The value of each parameter, by id. */
  getParameterValues(normalized: boolean): Promise<object>;
  /** Writes values, by id. */
  setParameterValues(values: object): Promise<void>;
  /** Its audio context. What is planned on that one's `audioClock` goes into its queue of events. */
  readonly context?: AudioTime;
  /** Adds events to its queue. */
  scheduleEvents?(...events: object[]): void;
  /** Empties its queue. */
  clearEvents?(): unknown;
}

/** What is used of a Web Audio Module 2. */
export interface WamInstance {
  /** Its node. */
  readonly audioNode: WamNode;
}

/** How a Web Audio Module is attached. */
export interface WamOptions extends AttachOptions {
  /** The pause between two readings of its values, in milliseconds; 50 by default. */
  readonly pollMs?: number;
}

type Info = Readonly<Record<string, unknown>>;
type Values = Readonly<Record<string, { readonly value?: unknown } | undefined>>;

/** What the polls know of one parameter. */
interface Polled {
  listener?: (value: number) => void;
  seen: unknown;
  /** Writes that have had no reply yet. */
  writing: number;
  /** The number of the last poll that may have been read before the last write. */
  staleUntil: number;
  isWritten: boolean;
}

function shapeOf(info: Info, warn: (problem: string) => void): Shape {
  const { type, minValue: min, maxValue: max, defaultValue, discreteStep, exponent, choices } = info;
  const initial = isNumber(+(defaultValue as number)) ? +(defaultValue as number) : undefined;
  if (type === 'boolean') return toggleShape(initial ?? 0);
  if (type === 'choice' && Array.isArray(choices) && choices.length) return choiceShape(choices, initial ?? 0, warn);
  if (type === 'choice') warn('is a choice without choices, and stays a range.');
  // Plug-ins leave the step of an int at 0, and some call a range of fractions an int.
  const isWhole = (type === 'int' || type === 'choice') && [min, max, initial ?? 0].every(Number.isInteger);
  const power = isNumber(exponent) ? 1.5 ** exponent : 1;
  return rangeShape({ min, max, initial, step: discreteStep || (isWhole ? 1 : 0), power }, warn);
}

/** Plug-ins do not announce their own changes, so all values are read in one call, again and again. */
class WamLink {
  readonly parameters = new Map<string, Polled>();
  readonly plans: WamPlans | undefined;
  private polls = 0;
  /** The number of the last poll that met a context which was not running. */
  private stoodUntil = -Infinity;
  /** Cancels the pause before a poll, or the wait for a reply. */
  private cancelWait: (() => void) | undefined;
  private isConnected = false;
  private isRefusingWrites = false;

  constructor(
    private readonly clock: Clock,
    private readonly node: WamNode,
    private readonly health: Health,
    private readonly pollMs: number,
    private readonly timeoutMs: number,
  ) {
    if (typeof node.context?.currentTime !== 'number' || !node.scheduleEvents || !node.clearEvents) return;
    this.plans = new WamPlans(audioClock(node.context), {
      schedule: (events): void => health.attempt(() => node.scheduleEvents!(...events)),
      clear: (): void => health.attempt(() => node.clearEvents!()),
      write: (id, value): void => void (this.parameters.has(id) && this.write(id, this.parameters.get(id)!, value)),
    });
  }

  /** A destroyed plug-in leaves its promises open for ever. */
  ask<Reply>(question: () => Promise<Reply>): Promise<Reply> {
    const problem = `no answer within ${this.timeoutMs} ms. It may have been destroyed.`;
    return new Promise<Reply>((resolve, reject) => {
      this.cancelWait = wait(this.clock, this.timeoutMs / 1000, () => reject(new Error(problem)));
      Promise.resolve(question()).then(resolve, reject);
    }).finally(this.cancelWait);
  }

  async write(id: string, polled: Polled, value: number, isQueued = false): Promise<void> {
    polled.writing++;
    try {
      await (isQueued || this.node.setParameterValues({ [id]: { id, value, normalized: false } }));
      this.isRefusingWrites = false;
    } catch (error) {
      this.isRefusingWrites = true;
      if (this.isConnected) this.health.fail('refused a write', error);
    }
    Object.assign(polled, { writing: Math.max(0, polled.writing - 1), staleUntil: this.polls, isWritten: true });
    // The reply serves as the echo, since polls may never see this value. What a later one brings is a change.
    if (!polled.writing && this.isConnected) polled.listener?.(value);
  }

  connect(): () => void {
    this.isConnected = true;
    this.cancelWait = wait(this.clock, this.pollMs / 1000, () => this.poll());
    return (): void => {
      this.isConnected = false;
      this.cancelWait?.();
    };
  }

  private async poll(): Promise<void> {
    const poll = ++this.polls;
    try {
      this.noteStandstill();
      const values = (await this.ask(() => this.node.getParameterValues(false))) as Values;
      this.noteStandstill();
      for (const [id, polled] of this.parameters)
        if (!this.plans?.isPlaying(id)) this.take(polled, values[id]?.value, poll);
      if (!this.isRefusingWrites) this.health.isFailing = false;
    } catch (error) {
      if (this.isConnected) this.health.fail('cannot be read', error);
      // Writes from the time of a hang may never get a reply.
      for (const polled of this.parameters.values())
        if (polled.writing) Object.assign(polled, { writing: 0, isWritten: true });
    }
    if (this.isConnected) this.cancelWait = wait(this.clock, this.pollMs / 1000, () => this.poll());
  }

  private noteStandstill(): void {
    const { state = 'running' } = (this.node.context ?? {}) as { state?: string };
    if (state !== 'running') this.stoodUntil = this.polls;
  }

  private take(polled: Polled, value: unknown, poll: number): void {
    if (polled.writing || poll <= polled.staleUntil) return;
    const isSame = value === polled.seen;
    const isFirst = poll === polled.staleUntil + 1;
    polled.seen = value;
    // Many plug-ins tell what their last block saw. Until one is rendered, only a move between two polls is news.
    if (polled.isWritten && poll <= this.stoodUntil + 1 && (isSame || isFirst)) return;
    // The value from before a write may only be late. If a second poll has it too, the plug-in has kept it.
    if (isSame && (!polled.isWritten || isFirst)) return;
    polled.isWritten = false;
    if (isNumber(value) || typeof value === 'boolean') polled.listener?.(fromFloat32(+value));
  }
}

function describe(link: WamLink, id: string, info: Info, current: unknown, warnings: Warning[]): PluginParameter {
  const shape = shapeOf(info, (problem) => warnings.push({ message: `${JSON.stringify(id)} ${problem}` }));
  const polled: Polled = { seen: current, writing: 0, staleUntil: 0, isWritten: false };
  link.parameters.set(id, polled);
  const mirror = byMirror({
    write: (value) => void link.write(id, polled, shape.toNumber(value), link.plans?.isQueued(id)),
    subscribe(listener): () => void {
      polled.listener = (number): void => listener(shape.fromNumber(number));
      return () => link.parameters.delete(id);
    },
  });
  return {
    name: id,
    spec: shape.spec,
    metadata: { label: textIn(info.label), unit: textIn(info.units), format: shape.format },
    value: isNumber(current) || typeof current === 'boolean' ? shape.fromNumber(fromFloat32(+current)) : undefined,
    join(parameter, isChanged, modulation): void {
      link.plans?.follow(id, parameter, (value) => shape.toNumber(value), modulation);
      mirror(parameter, isChanged, modulation);
    },
  };
}

/**
 * Makes a set of a Web Audio Module's parameters, starting from their current values, and keeps the two in step until
 * the set is disposed.
 */
export async function attachWam(
  registry: ParametersRegistry,
  wam: WamInstance,
  options: WamOptions,
): Promise<LoadedSet> {
  const { namespace, timeoutMs } = readOptions(registry, 'attachWam', options, 'pollMs');
  const node = wam?.audioNode;
  if (typeof node?.getParameterInfo !== 'function')
    refuse('wam', 'an instance of a Web Audio Module, with an audioNode');
  const pollMs = readMs('pollMs', options.pollMs ?? 50);
  const link = new WamLink(registry.clock, node, new Health(registry, namespace), pollMs, timeoutMs);
  const read = async (): Promise<[object, object]> => [
    await node.getParameterInfo(),
    await node.getParameterValues(false),
  ];
  const [infos, values] = await link.ask(read).catch((error) => {
    throw failure('UNREACHABLE', namespace, 'cannot be read', error);
  });
  const warnings: Warning[] = [];
  const described = Object.entries(infos ?? {}).map(([id, info]) =>
    describe(link, id, info ?? {}, (values as Values | undefined)?.[id]?.value, warnings),
  );
  return attach(registry, options, described, warnings, () => link.connect());
}
