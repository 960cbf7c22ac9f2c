import { MOVING, STILL, type Input, type Signal, type Span } from '../../modulation/signal.js';
import { Phase } from '../../modulation/wave.js';
import * as table from '../channel/table.js';
import { BlockSignal } from './block-signal.js';
import { BLOCK, type Block, type Lane } from './lane.js';

/** LFOs are told apart by their numbers, of which there are this many. */
const LFO_NUMBERS = 257;

/** Renders the signals of the table, a block at a time. Only a block that is longer than any before it allocates. */
export class Mixer {
  /** It reaches one sample into the next block, by which a smoother tells a step from a slope. */
  readonly span: Span = { start: NaN, step: NaN, count: 1 };
  /** How many signals are in use. */
  count = 0;
  /** Whether a value has changed since the last rendering. */
  isStale = false;
  private revision = 0;
  private readonly signals: Signal[];
  /** By signal, the lane of its parameter. */
  private readonly lanes: (Lane | undefined)[];
  private readonly inputs: Input[];
  private readonly phases = Array.from({ length: LFO_NUMBERS }, () => new Phase());

  constructor(
    private readonly values: Float64Array,
    private readonly firstSlot: number,
    private readonly routes: number,
    private readonly block: Block,
    private readonly laneAt: (slot: number) => Lane,
  ) {
    this.signals = Array.from({ length: routes * table.SIGNALS_A_ROUTE }, () => new BlockSignal(BLOCK + 1));
    this.lanes = this.signals.map(() => undefined);
    this.inputs = this.signals.slice(0, routes).map((source) => ({ source, depth: source, next: undefined }));
  }

  /** Follows the start of a block. */
  begin(): void {
    const { values, firstSlot, block, span, signals } = this;
    for (let i = 0; i < this.count; i++) signals[i]!.phase?.advance();
    if (this.revision !== values[firstSlot + table.REVISION]) this.readTable();
    if (this.count === 0) return;
    const start = block.frame / block.rate + values[firstSlot + table.CLOCK_OFFSET]!;
    span.start = start === start ? start : values[firstSlot + table.POLL_TIME]!;
    span.step = start === start ? 1 / block.rate : 0;
    span.count = block.isTimed ? block.length + 1 : 1;
    if (span.count > signals[0]!.bases.length) this.grow();
    this.isStale = true;
  }

  /** What this side writes, such as an envelope, is heard in the same block. */
  noteWrite(slot: number): void {
    for (let i = 0; i < this.count; i++) if (this.lanes[i]?.slot === slot) this.isStale = true;
  }

  render(): void {
    if (!this.isStale) return;
    this.isStale = false;
    for (let i = 0; i < this.count; i++) {
      const signal = this.signals[i]!;
      const lane = this.lanes[i];
      if (lane !== undefined) {
        signal.baseMask = lane.isMoving ? MOVING : STILL;
        if (lane.isMoving) lane.fill(signal.bases);
        else signal.bases[0] = this.values[lane.slot]!;
      }
      signal.render(this.span);
    }
  }

  /** Writes what is heard of a signal, from a sample of the block on. */
  copy(signal: Signal, samples: Float32Array | Float64Array, from: number): void {
    this.render();
    const { numbers } = signal;
    const last = (this.span.count - 1) & signal.mask;
    const end = Math.min(samples.length, last - from);
    let i = 0;
    for (; i < end; i++) samples[i] = numbers[from + i]!;
    for (; i < samples.length; i++) samples[i] = numbers[last]!;
  }

  private grow(): void {
    for (let i = 0; i < this.signals.length; i++) this.signals[i] = new BlockSignal(this.span.count);
    this.readTable();
  }

  private readTable(): void {
    const { values, firstSlot, signals, lanes } = this;
    for (let i = 0; i < this.count; i++) {
      if (lanes[i] !== undefined) lanes[i]!.signal = undefined;
      lanes[i] = undefined;
    }
    this.revision = values[firstSlot + table.REVISION]!;
    this.count = values[firstSlot + table.SIGNAL_COUNT]! | 0;
    for (let i = 0; i < this.count; i++) {
      const signal = signals[i]!;
      const at = firstSlot + table.HEADER_FIELDS + i * table.SIGNAL_FIELDS;
      const kind = values[at + table.KIND]! | 0;
      signal.axis = signal.phase = signal.input = undefined;
      signal.mask = STILL;
      if (kind === table.LFO) this.readLfo(signal, at);
      else if (kind === table.GIVEN) {
        signal.numbers[0] = values[at + table.NUMBER]!;
        signal.levels[0] = values[at + table.LEVEL]!;
      } else {
        const lane = (lanes[i] = this.laneAt(kind));
        signal.axis = lane.axis;
        signal.anchor = values[at + table.ANCHOR]!;
        signal.isSource = values[at + table.IS_SOURCE] === 1;
        signal.input = this.readInput(values[at + table.FIRST_INPUT]! | 0);
        if (signal.input !== undefined) lane.signal = signal;
      }
    }
  }

  private readLfo(signal: Signal, at: number): void {
    const { values, signals } = this;
    const seed = values[at + table.SEED]! | 0;
    const phase = (signal.phase = this.phases[seed % LFO_NUMBERS]!);
    signal.rate = signals[values[at + table.RATE]! | 0]!;
    signal.shape = signals[values[at + table.SHAPE]! | 0]!;
    signal.angle = signals[values[at + table.ANGLE]! | 0]!;
    if (phase.restarts !== values[at + table.RESTARTS]) phase.cycles = NaN;
    phase.restarts = values[at + table.RESTARTS]! | 0;
    phase.lockedRate = values[at + table.LOCKED_RATE]!;
    phase.epoch = values[at + table.EPOCH]!;
    phase.seed = seed;
  }

  private readInput(index: number): Input | undefined {
    if (index < 0) return undefined;
    const { values, signals } = this;
    const input = this.inputs[index]!;
    const at = this.firstSlot + table.firstInputOf(this.routes) + index * table.INPUT_FIELDS;
    input.source = signals[values[at + table.SOURCE]! | 0]!;
    input.depth = signals[values[at + table.DEPTH]! | 0]!;
    input.next = this.readInput(values[at + table.NEXT_INPUT]! | 0);
    return input;
  }
}
