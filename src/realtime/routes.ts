import type { Clock } from '../clock/clock.js';
import { ParasyncError } from '../errors/error.js';
import type { Engine } from '../modulation/engine.js';
import type { Node } from '../modulation/graph.js';
import type { Input, Signal } from '../modulation/signal.js';
import { batch, boundTogether, type Parameter } from '../synapse/index.js';
import type { Page } from './channel/page.js';
import {
  CLOCK_OFFSET,
  firstInputOf,
  GIVEN,
  HEADER_FIELDS,
  INPUT_FIELDS,
  LFO,
  POLL_TIME,
  REVISION,
  SIGNAL_COUNT,
  SIGNAL_FIELDS,
  SIGNALS_A_ROUTE,
} from './channel/table.js';
import type { Slot } from './slot.js';
import { Conversion } from './timed/conversion.js';

/** A bridge has room for the slots that there are when it is made, and for this many at least. */
const MIN_ROUTES = 16;

export function routeRoomOf({ matrix }: Engine): number {
  return Math.max(MIN_ROUTES, matrix.slots.filter(Boolean).length);
}

/** Keeps the audio side's table in step with a modulation. */
export class Routes {
  /** The slots, by the parameter that each stands for at present. */
  private readonly slots = new Map<Parameter, Slot>();
  private readonly conversion: Conversion | undefined;
  private stopWatching: (() => void) | undefined;
  private isFull = false;

  constructor(
    private readonly engine: Engine,
    private readonly clock: Clock | undefined,
    private readonly room: number,
    private readonly page: Page,
    private readonly firstSlot: number,
    private readonly bump: (slot: number) => void,
  ) {
    this.conversion = clock && clock !== engine.clock ? new Conversion(engine.clock, clock, () => {}) : undefined;
  }

  start(): void {
    this.stopWatching = this.engine.watch(() => (this.write(), false));
  }

  add(slot: Slot): void {
    this.slots.set(slot.parameter, slot);
    this.refresh();
  }

  remove(parameter: Parameter): void {
    this.slots.delete(parameter);
  }

  /** A slot stands for something else than before. */
  refresh(): void {
    if (this.stopWatching) this.engine.schedule();
  }

  /** Comes before a page goes out, so that no block has a change without what it does to the table. */
  catchUp(): void {
    if (this.stopWatching && this.engine.isDue) this.write();
  }

  poll(): void {
    if (!this.stopWatching) return;
    this.conversion?.update();
    this.write();
  }

  dispose(): void {
    this.stopWatching?.();
    this.stopWatching = undefined;
    batch(() => this.put(SIGNAL_COUNT, 0) && this.revise());
  }

  /** A table that has not changed sends nothing. */
  private write(): void {
    const { engine, room } = this;
    const signals: number[][] = [];
    const inputs: number[][] = [];
    const indexes = new Map<Signal, number>();
    const addInput = (input: Input | undefined): number =>
      input ? inputs.push([indexes.get(input.source)!, indexes.get(input.depth)!, addInput(input.next)]) - 1 : -1;
    for (const node of engine.read().order) {
      indexes.set(node, signals.length);
      const { phase } = node;
      const parts = [node.rate, node.shape, node.angle].map((part) => indexes.get(part)!);
      if (phase) {
        signals.push([LFO, ...parts, phase.seed, phase.lockedRate, phase.epoch, phase.restarts]);
        continue;
      }
      const slots = this.slotsOf(node);
      const input = slots.length ? addInput(node.input) : -1;
      if (!slots.length) signals.push([GIVEN, node.numbers[0]!, node.levels[0]!]);
      for (const { number } of node.input ? slots : slots.slice(0, 1))
        signals.push([number, node.anchor, input, +node.isSource]);
    }
    const wasFull = this.isFull;
    this.isFull = signals.length > room * SIGNALS_A_ROUTE || inputs.length > room;
    if (this.isFull) {
      const problem = `has room for ${room} routes, so the audio side keeps those that it had. Make a new bridge.`;
      if (!wasFull) engine.registry.report(new ParasyncError('LIMIT_EXCEEDED', `RealtimeBridge: ${problem}`));
      return;
    }
    // The batch makes the numbers go out together.
    batch(() => {
      let isChanged = this.put(SIGNAL_COUNT, signals.length);
      const putAll = (rows: number[][], start: number, width: number): void =>
        rows.forEach((row, i) =>
          row.forEach((number, j) => this.put(start + i * width + j, number) && (isChanged = true)),
        );
      putAll(signals, HEADER_FIELDS, SIGNAL_FIELDS);
      putAll(inputs, firstInputOf(room), INPUT_FIELDS);
      if (isChanged) this.revise();
      if (!signals.some(([kind]) => kind === LFO)) return;
      this.put(CLOCK_OFFSET, this.clock ? -(this.conversion?.offset ?? 0) : NaN);
      this.put(POLL_TIME, engine.clock.now());
    });
  }

  /** The slots of a parameter and of its partners. One that the audio side reads as the main thread does comes first. */
  private slotsOf({ subject }: Node): Slot[] {
    return [...boundTogether(subject as Parameter)]
      .flatMap((member) => this.slots.get(member) ?? [])
      .filter((slot) => slot.isJoined && slot.domain.axis)
      .sort((a, b) => +(b.fit === 'same') - +(a.fit === 'same'));
  }

  private revise(): void {
    this.put(REVISION, this.page.values[this.firstSlot + REVISION]! + 1);
  }

  private put(field: number, number: number): boolean {
    const { values } = this.page;
    const slot = this.firstSlot + field;
    if (Object.is(values[slot], number)) return false;
    values[slot] = number;
    this.bump(slot);
    return true;
  }
}
