import { fail, refuseValue } from '../../errors/error.js';
import { checkOptions, CONSOLE } from '../../errors/options.js';
import { show, suggest } from '../../errors/wording.js';
import type { ParameterValue } from '../../types/spec.js';
import { openChannel } from '../channel/open.js';
import { layoutOf, Page } from '../channel/page.js';
import { HELLO, PortLink } from '../channel/port.js';
import { claimReader, type PageReader, type Sender } from '../channel/triple-buffer.js';
import { sameUnits, writeUnits } from '../channel/units.js';
import { FAULT_SLOTS, type RealtimeHandle, type RealtimePort } from '../handle.js';
import { Block } from './lane.js';
import { Mixer } from './mixer.js';
import { CHANGE, createParameter, EVENT, type Side, type SlotParameter } from './parameter.js';
import { Player } from './player.js';
import type { RealtimeParameter, RealtimeValues } from './realtime-parameter.js';
import { shapeOf } from './shape.js';
import { Taps } from './taps.js';

/** How the audio side is set up. */
export interface RealtimeOptions {
  /** The other end of the bridge's port. It is needed only where memory cannot be shared. */
  readonly port?: RealtimePort;
  /** The frames in a second. With it, `processEvents(frame, length)` places what is planned on its sample. */
  readonly sampleRate?: number;
}

const SUBJECT = { path: 'RealtimeParameters' };

const NUMBER = 0;
const TRIGGER = 1;
const UNITS = 2;
const TAPPABLE = 3;
const PRESSES = 4;
const ROW = 5;

/**
 * The audio thread's end of a bridge. Every member is for that thread, and none waits or takes a lock.
 * @typeParam Set - The type of the bridge's set, or of its definitions. With it, names and values are checked.
 */
export class RealtimeParameters<Set = unknown> {
  private readonly page: Page;
  private readonly reader: PageReader;
  private readonly sender: Sender;
  private readonly side: Side;
  private readonly bySlot: SlotParameter[];
  private readonly byName = new Map<string, SlotParameter>();
  private readonly byIndex = new Map<number, SlotParameter>();
  private readonly kinds: Uint8Array;
  private readonly taps: Taps;
  /** Absent where the bridge has neither a clock nor events. */
  private readonly player: Player | undefined;
  /** For a slot that counts presses, the slot that they are of. */
  private readonly pressed: Int32Array;
  private readonly isHeard: Uint8Array;
  /** Pairs of a slot and the number of calls that its listeners are due. */
  private readonly due: Int32Array;
  private batches = 0;

  /** Attaches to a bridge, which takes one audio side. It allocates: call it outside the callback. */
  constructor(handle: RealtimeHandle, options?: RealtimeOptions) {
    const { port, sampleRate } = checkOptions(CONSOLE, SUBJECT.path, options, ['port', 'sampleRate']);
    if (sampleRate !== undefined && !(Number.isFinite(sampleRate) && sampleRate > 0))
      refuseValue(SUBJECT, sampleRate, 'a sampleRate');
    if (!Array.isArray(handle?.parameters)) refuseValue(SUBJECT, handle, "a bridge's handle");
    if (handle.memory && !claimReader(handle.memory.toAudio)) {
      fail('UNSUPPORTED', SUBJECT, 'this handle has an audio side already. Make a bridge for each one.');
    }
    const layout = layoutOf(handle);
    const channel = openChannel(handle, layout, 'audio', port, (port) => new PortLink(port, handle.parasync, layout));
    ({ reader: this.reader, sender: this.sender } = channel);
    const page = (this.page = new Page(layout));
    this.kinds = new Uint8Array(layout.slotCount).fill(ROW, layout.firstRow);
    this.isHeard = new Uint8Array(layout.slotCount);
    this.due = new Int32Array(2 * layout.firstRow);
    this.pressed = new Int32Array(layout.firstRow);
    const taps = (this.taps = new Taps(page, layout.firstRow));
    const block = new Block(sampleRate);
    const mixer = handle.routes
      ? new Mixer(page.values, layout.firstTableSlot, handle.routes, block, (slot) => this.bySlot[slot]!.lane)
      : undefined;
    const side: Side = {
      page,
      block,
      mixer,
      maxBytes: handle.maxBytes,
      isHeard: this.isHeard,
      waitingSmoothers: [],
      commit: (slot) => {
        if (taps.count !== 0) taps.cancel(slot);
        mixer?.noteWrite(slot);
        if (this.player === undefined) page.bump(slot);
        else this.player.commit(slot);
        this.publish();
      },
      reportFault: (fault, slot) => {
        page.values[handle.parameters.length + fault] = slot;
        page.bump(handle.parameters.length + fault);
        this.publish();
      },
    };
    this.side = side;
    this.bySlot = handle.parameters.map(({ index, name, spec, value }, slot) => {
      const shape = shapeOf(spec);
      const { axis, choices } = shape;
      this.kinds[slot] = axis ? NUMBER : value === undefined ? TRIGGER : UNITS;
      if (axis) page.values[slot] = choices ? choices.indexOf(value) : (value as number);
      else if (value !== undefined) writeUnits(page, slot, value as string | Uint8Array);
      taps.off[slot] = axis?.fromPosition(0) ?? 0;
      taps.on[slot] = axis?.fromPosition(1) ?? 0;
      const parameter = createParameter(side, slot, name, shape);
      this.byName.set(name, parameter);
      this.byIndex.set(index, parameter);
      return parameter;
    });
    handle.tappable.forEach((slot, i) => {
      const counter = handle.parameters.length + FAULT_SLOTS + i;
      this.kinds[slot] = TAPPABLE;
      this.kinds[counter] = PRESSES;
      this.pressed[counter] = slot;
    });
    this.player = handle.rows ? new Player(page, layout, side.block, this.bySlot, taps) : undefined;
    channel.link?.answer(HELLO);
  }

  /**
   * Takes on the main thread's changes, then calls their listeners. Call it once at the start of each block.
   * @param frame - The block's first frame, such as `currentFrame`. Without it, plans are heard as the main thread plays them.
   * @param length - The frames in the block; 128 by default.
   */
  processEvents(frame?: number, length?: number): void {
    // Inside a listener or a batch, values have to stay as they are.
    if (this.batches !== 0) return;
    const { player, side } = this;
    if (player !== undefined && player.laneCount !== 0) player.endBlock();
    const arrived = this.reader.take();
    let dueLength = arrived === undefined ? 0 : this.adopt(arrived);
    if (this.taps.count !== 0) dueLength = this.taps.advance(this.isHeard, this.due, dueLength);
    const isPlaying = player !== undefined && (player.laneCount !== 0 || player.queue.size !== 0);
    if (side.mixer !== undefined) {
      side.block.begin(frame, length);
      side.mixer.begin();
      if (isPlaying || dueLength !== 0) this.notify(dueLength, isPlaying ? player : undefined);
      // A listener may have asked what is heard before the plans were played.
      side.mixer.isStale = true;
      side.mixer.render();
    } else if (isPlaying) {
      side.block.begin(frame, length);
      this.notify(dueLength, player);
    } else if (dueLength !== 0) this.notify(dueLength, undefined);
    if (side.waitingSmoothers === undefined) return;
    // Nothing has been heard before the first block, so there is nothing to glide from.
    for (const smoother of side.waitingSmoothers) smoother.reset();
    side.waitingSmoothers = undefined;
  }

  /** Makes the writes of `action` reach the main thread together. Make the function outside the callback. */
  batch(action: () => void): void {
    if (typeof action !== 'function') refuseValue(SUBJECT, action, 'a function');
    this.batches++;
    try {
      action();
    } finally {
      this.batches--;
      this.publish();
    }
  }

  /** A parameter by its path within the set. Look it up once, outside the callback. */
  get<Name extends keyof RealtimeValues<Set> & string>(
    name: Name,
  ): RealtimeParameter<Extract<RealtimeValues<Set>[Name], ParameterValue>>;
  /** The same where the set's type is not given. The value is then taken to be a number, unless you say otherwise. */
  get<Value extends ParameterValue = number>(name: unknown extends Set ? string : never): RealtimeParameter<Value>;
  get(name: string): unknown {
    return (
      this.byName.get(name) ??
      fail('NOT_FOUND', SUBJECT, `no parameter is named ${show(name)}.${suggest(name, this.byName.keys(), Infinity)}`)
    );
  }

  /** A parameter by its index in the set, or undefined in a gap. */
  at<Value extends ParameterValue = number>(index: number): RealtimeParameter<Value> | undefined {
    return this.byIndex.get(index) as unknown as RealtimeParameter<Value> | undefined;
  }

  /** Copies what has changed, and returns how much of `due` that filled. */
  private adopt(arrived: Page): number {
    const { page, kinds, isHeard, due } = this;
    const { values, seen } = page;
    let dueLength = 0;
    for (let i = 0, { length } = arrived; i < length; i++) {
      const slot = arrived.changed[i]!;
      const version = arrived.versions[slot]!;
      const writes = (version - seen[slot]!) | 0;
      if (writes === 0) continue;
      seen[slot] = version;
      const kind = kinds[slot];
      if (kind === ROW) {
        this.player!.accept(arrived, slot);
        continue;
      }
      this.player?.stop(slot);
      if (kind === NUMBER) {
        if (values[slot] === arrived.values[slot]) continue;
        values[slot] = arrived.values[slot]!;
      } else if (kind === UNITS) {
        if (sameUnits(page, arrived, slot)) continue;
        page.copyValue(arrived, slot);
      } else if (kind !== TRIGGER) {
        if (kind === TAPPABLE) this.taps.endOn(arrived, slot);
        else this.taps.addPresses(this.pressed[slot]!, writes);
        continue;
      }
      if (isHeard[slot] === 0) continue;
      due[dueLength++] = slot;
      due[dueLength++] = kind === TRIGGER ? writes : 1;
    }
    return dueLength;
  }

  private notify(dueLength: number, player: Player | undefined): void {
    this.batches++;
    for (let i = 0; i < dueLength; i += 2) {
      for (let calls = this.due[i + 1]!; calls > 0; calls--) this.bySlot[this.due[i]!]!.notify(CHANGE | EVENT, 0);
    }
    player?.play();
    this.batches--;
    this.publish();
  }

  private publish(): void {
    if (this.batches === 0 && this.page.length !== 0) this.sender.send(this.page);
  }
}
