import { fail, refuseValue } from '../../errors/error.js';
import { checkOptions, CONSOLE } from '../../errors/options.js';
import { show, suggest } from '../../errors/wording.js';
import { createDomain } from '../../types/catalogue.js';
import type { ParameterValue } from '../../types/spec.js';
import { openChannel } from '../channel/open.js';
import { layoutOf, Page } from '../channel/page.js';
import { claimReader, type PageReader, type Sender } from '../channel/triple-buffer.js';
import { sameUnits, writeUnits } from '../channel/units.js';
import { FAULT_SLOTS, type RealtimeHandle, type RealtimePort } from '../handle.js';
import { createParameter, type Side, type SlotParameter } from './parameter.js';
import type { RealtimeParameter, RealtimeValues } from './realtime-parameter.js';
import { Taps } from './taps.js';

/** How the audio side is set up. */
export interface RealtimeOptions {
  /** The other end of the bridge's port. It is needed only where memory cannot be shared. */
  readonly port?: RealtimePort;
}

const SUBJECT = { path: 'RealtimeParameters' };

const NUMBER = 0;
const TRIGGER = 1;
const UNITS = 2;
const TAPPABLE = 3;
const PRESSES = 4;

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
  /** For a slot that counts presses, the slot that they are of. */
  private readonly pressed: Int32Array;
  private readonly isHeard: Uint8Array;
  /** Pairs of a slot and the number of calls that its listeners are due. */
  private readonly due: Int32Array;
  private batches = 0;

  /** Attaches to a bridge, which takes one audio side. It allocates: call it outside the callback. */
  constructor(handle: RealtimeHandle, options?: RealtimeOptions) {
    const { port } = checkOptions(CONSOLE, SUBJECT.path, options, ['port']);
    if (!Array.isArray(handle?.parameters)) refuseValue(SUBJECT, handle, "a bridge's handle");
    if (handle.memory && !claimReader(handle.memory.toAudio)) {
      fail('UNSUPPORTED', SUBJECT, 'this handle has an audio side already. Make a bridge for each one.');
    }
    const layout = layoutOf(handle);
    ({ reader: this.reader, sender: this.sender } = openChannel(handle, layout, 'audio', port));
    const page = (this.page = new Page(layout));
    this.kinds = new Uint8Array(layout.slotCount);
    this.isHeard = new Uint8Array(layout.slotCount);
    this.due = new Int32Array(2 * layout.slotCount);
    this.pressed = new Int32Array(layout.slotCount);
    const taps = (this.taps = new Taps(page, layout.slotCount));
    const side: Side = {
      page,
      maxBytes: handle.maxBytes,
      isHeard: this.isHeard,
      waitingSmoothers: [],
      commit: (slot) => {
        if (taps.count !== 0) taps.cancel(slot);
        page.bump(slot);
        this.publish();
      },
      reportFault: (fault, slot) => {
        page.values[handle.parameters.length + fault] = slot;
        side.commit(handle.parameters.length + fault);
      },
    };
    this.side = side;
    this.bySlot = handle.parameters.map(({ index, name, spec, value }, slot) => {
      const domain = createDomain(spec, { path: name });
      this.kinds[slot] = domain.axis ? NUMBER : domain.isTrigger ? TRIGGER : UNITS;
      if (domain.axis) page.values[slot] = domain.toNumber(value);
      else if (!domain.isTrigger) writeUnits(page, slot, value as string | Uint8Array);
      taps.off[slot] = domain.axis?.fromPosition(0) ?? 0;
      taps.on[slot] = domain.axis?.fromPosition(1) ?? 0;
      const parameter = createParameter(side, slot, name, domain);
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
  }

  /** Takes on the main thread's changes, then calls their listeners. Call it once at the start of each block. */
  processEvents(): void {
    // Inside a listener or a batch, values have to stay as they are.
    if (this.batches !== 0) return;
    const arrived = this.reader.take();
    let dueLength = arrived === undefined ? 0 : this.adopt(arrived);
    if (this.taps.count !== 0) dueLength = this.taps.advance(this.isHeard, this.due, dueLength);
    if (dueLength !== 0) this.notify(dueLength);
    const { side } = this;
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

  private notify(dueLength: number): void {
    this.batches++;
    for (let i = 0; i < dueLength; i += 2) {
      for (let calls = this.due[i + 1]!; calls > 0; calls--) this.bySlot[this.due[i]!]!.notify();
    }
    this.batches--;
    this.publish();
  }

  private publish(): void {
    if (this.batches === 0 && this.page.length !== 0) this.sender.send(this.page);
  }
}
