import { SilenceTimer, type Clock } from '../index.js';
import { clamp } from '../integration/clamp.js';
import type { Health } from './attachment.js';

/** What is used of a faustwasm node or offline processor, mono or polyphonic. */
export interface FaustNode {
  /** The tree of groups and widgets. */
  getUI(): readonly unknown[];
  /** An input's value. */
  getParamValue(address: string): number;
  /** Writes an input. */
  setParamValue(address: string, value: number): void;
  /** The one handler that hears inputs change. */
  getInputParamHandler(): ((address: string, value: number) => void) | null;
  /** Replaces it. */
  setInputParamHandler(handler: ((address: string, value: number) => void) | null): void;
  /** The one handler that hears bargraphs. */
  getOutputParamHandler(): ((address: string, value: number) => void) | null;
  /** Replaces it. */
  setOutputParamHandler(handler: ((address: string, value: number) => void) | null): void;
}

type Handler = (address: string, value: number) => void;
type Listeners = Map<string, readonly ((value: number) => void)[]>;

/** A press lasts this long on a node, so that a block of audio is rendered with it. */
const SHORTEST_PRESS_MS = 25;

/** A context says that it runs before its first block, so the node is read at this interval until time has moved. */
const START_POLL_MS = 100;
const MOST_START_POLLS = 50;

/** What each handler that has been let go of had replaced, for attachments that end out of order. */
const replaced = new WeakMap<Handler, Handler | null>();

/** A node has room for one handler of a kind, so ours goes in front of the app's. Returns the way back. */
function intercept(node: FaustNode, kind: 'Input' | 'Output', hear: Handler): () => void {
  let previous = node[`get${kind}ParamHandler`]();
  const handler: Handler = (address, value) => {
    hear(address, value);
    previous?.(address, value);
  };
  node[`set${kind}ParamHandler`](handler);
  return (): void => {
    while (previous && replaced.has(previous)) previous = replaced.get(previous)!;
    replaced.set(handler, previous);
    if (node[`get${kind}ParamHandler`]() === handler) node[`set${kind}ParamHandler`](previous);
  };
}

/** The traffic with one node: writes out, and its two handlers in. */
export class FaustLink {
  /** Called when a context that stood still has started: only a rendered block shows what was written before. */
  readonly onceRendered = new Set<() => void>();
  private readonly inputs: Listeners = new Map();
  private readonly outputs: Listeners = new Map();
  private isEchoed = true;
  private readonly watchdog: SilenceTimer;

  constructor(
    readonly clock: Clock,
    private readonly node: FaustNode,
    private readonly health: Health,
    private readonly timeoutMs: number,
  ) {
    this.watchdog = new SilenceTimer(clock, () => this.missEcho());
  }

  listen(isOutput: boolean, address: string, listener: (value: number) => void): () => void {
    const listeners = isOutput ? this.outputs : this.inputs;
    listeners.set(address, [...(listeners.get(address) ?? []), listener]);
    return () =>
      listeners.set(
        address,
        listeners.get(address)!.filter((other) => other !== listener),
      );
  }

  /** A program echoes every write. A destroyed one gives no other sign. */
  write(address: string, value: number): void {
    this.isEchoed = false;
    try {
      this.node.setParamValue(address, value);
    } catch (error) {
      return this.health.fail('refused a write', error);
    }
    if (!this.isEchoed && !this.watchdog.isRunning) this.watchdog.restart(this.timeoutMs / 1000);
  }

  connect(): () => void {
    const { node, health } = this;
    const hearInput: Handler = (address, value) => {
      this.isEchoed = true;
      health.isFailing = false;
      if (this.watchdog.isRunning) this.watchdog.cancel();
      const listeners = this.inputs.get(address);
      if (listeners) for (const listener of listeners) listener(value);
    };
    // A meter that divides by zero is at an end of its range, or has nothing to show.
    const hearOutput: Handler = (address, value) =>
      Number.isNaN(value) || this.outputs.get(address)?.forEach((listener) => listener(clamp(value, -1e308, 1e308)));
    const crash = (): void => health.fail('has crashed on the audio thread');
    const ends = [intercept(node, 'Input', hearInput), intercept(node, 'Output', hearOutput), this.awaitStart()];
    (node as Partial<EventTarget>).addEventListener?.('processorerror', crash);
    return (): void => {
      this.watchdog.cancel();
      (node as Partial<EventTarget>).removeEventListener?.('processorerror', crash);
      for (const end of ends) end();
    };
  }

  buttonWriter(address: string): (isDown: number) => void {
    let pressedAt = -Infinity;
    const release = new SilenceTimer(this.clock, () => this.health.attempt(() => this.node.setParamValue(address, 0)));
    return (isDown): void => {
      release.cancel();
      if (isDown) pressedAt = this.clock.now();
      const left = isDown ? 0 : pressedAt + SHORTEST_PRESS_MS / 1000 - this.clock.now();
      if (left > 0) release.restart(left);
      else this.write(address, isDown);
    };
  }

  private awaitStart(): () => void {
    const { context } = this.node as Partial<AudioNode>;
    if (!context?.addEventListener || (context.state === 'running' && context.currentTime > 0)) return () => undefined;
    const stoodAt = context.currentTime;
    let polls = 0;
    const poll = new SilenceTimer(this.clock, () => {
      if (context.currentTime !== stoodAt || ++polls >= MOST_START_POLLS) stop();
      else hearState();
      for (const catchUp of this.onceRendered) catchUp();
    });
    const hearState = (): void => void (context.state !== 'suspended' && poll.restart(START_POLL_MS / 1000));
    const stop = (): void => {
      poll.cancel();
      context.removeEventListener('statechange', hearState);
    };
    context.addEventListener('statechange', hearState);
    hearState();
    return stop;
  }

  private missEcho(): void {
    if ((this.node as Partial<AudioNode>).context?.state === 'suspended') return;
    this.health.fail('does not answer. It may have been destroyed, or its input handler replaced');
  }
}
