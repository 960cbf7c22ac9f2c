import { v4 as uuid } from 'uuid';
import { checkClock, type Clock } from '../clock/clock.js';
import { SilenceTimer } from '../clock/silence.js';
import { byteLength } from '../decoding/byte-length.js';
import { ParasyncError, refuseValue, type ErrorCode } from '../errors/error.js';
import { checkOptions } from '../errors/options.js';
import { engineOf } from '../modulation/engine.js';
import type { Modulation } from '../modulation/index.js';
import { relativePath } from '../registry/path.js';
import type { AnyParameterSet } from '../registry/registry.js';
import { observeScope, type Scope } from '../registry/scope.js';
import { afterDelivery, batch, protectClass, roleOf, writeTogether, type Parameter } from '../synapse/index.js';
import type { ParameterValue } from '../types/spec.js';
import { MainChannel } from './channel/main.js';
import { layoutOf, Page } from './channel/page.js';
import { bufferBytes } from './channel/triple-buffer.js';
import { readValue, writeUnits } from './channel/units.js';
import { FAILED_LISTENER, FAULT_SLOTS, REFUSED_WRITE, type RealtimeHandle, type RealtimePort } from './handle.js';
import { routeRoomOf, Routes } from './routes.js';
import { Slot } from './slot.js';
import { EventStream } from './timed/events.js';
import { Plans } from './timed/plans.js';
import { regionsOf, Rows } from './timed/rows.js';

/** How a bridge is set up. */
export interface BridgeOptions {
  /** Carries the values where memory cannot be shared. It is not used where memory can be. */
  readonly port?: RealtimePort;
  /** How often the audio thread's writes are taken, in milliseconds; 16 by default. */
  readonly pollMs?: number;
  /** The longest string (as UTF-8) or blob that travels; 4096 by default. */
  readonly maxBytes?: number;
  /** The clock whose time is the audio side's `frame / sampleRate`, such as `audioClock(context)`. With it, plans travel ahead. */
  readonly clock?: Clock;
  /** With a clock, how many entries the audio side has room for; 100,000 by default. */
  readonly maxEntries?: number;
  /** Makes `fill`, smoothers and `heard` give the value with its modulation. With a clock, LFOs move at each sample. */
  readonly modulation?: Modulation;
}

const SUBJECT = { path: 'RealtimeBridge' };
const MAX_BYTES = 2 ** 24;
const MAX_ENTRIES = 1_000_000;
/** How many firings one poll delivers. Without a bound, a flood would make each poll longer than the last. */
const MAX_FIRINGS = 10_000;
const TRIGGER_FLOOD = FAULT_SLOTS;
const OUT_OF_REACH = FAULT_SLOTS + 1;
const FAULTS: Readonly<Record<number, readonly [ErrorCode, string]>> = {
  [REFUSED_WRITE]: [
    'INVALID_VALUE',
    'the audio side wrote NaN or another value that it cannot hold, which was ignored.',
  ],
  [FAILED_LISTENER]: ['LISTENER_FAILED', 'a listener on the audio side threw an error.'],
  [TRIGGER_FLOOD]: [
    'LIMIT_EXCEEDED',
    'the audio side fired more than 10,000 triggers between two polls, and the rest were dropped.',
  ],
  [OUT_OF_REACH]: [
    'INCOMPATIBLE_BINDING',
    'has a value that its definition lacked when the bridge was made, so the audio side differs. Make a new bridge.',
  ],
};

/** The main thread's end of the bridge to an audio thread. Every member is for the main thread. */
export class RealtimeBridge {
  /** Give this to one audio thread, through `processorOptions`, `workerData` or a message. */
  readonly handle: RealtimeHandle;
  private readonly slots: Slot[];
  private readonly page: Page;
  private readonly channel: MainChannel;
  private readonly rows: Rows;
  private readonly events: EventStream;
  private readonly plans: Plans | undefined;
  private readonly routes: Routes | undefined;
  private readonly stopFollowing: (() => void)[];
  /** The slots that have come to stand for something else since the last poll. */
  private readonly reassigned = new Set<Slot>();
  private readonly origin = { remote: true, bridge: this };
  /** What the audio thread wrote, while it is being delivered here. */
  private readonly incoming = new Map<Slot, ParameterValue>();
  private readonly reportedFaults = new Set<string>();
  private readonly pollMs: number;
  private readonly timer: SilenceTimer;
  private isPaused = true;
  private isDisposed = false;
  private readonly publish = (): void => (this.routes?.catchUp(), this.channel.send(this.page));

  /** Starts to mirror a set, and to poll. */
  constructor(
    private readonly set: AnyParameterSet,
    options?: BridgeOptions,
  ) {
    if (!set?.registry) refuseValue(SUBJECT, set, 'a ParameterSet');
    const {
      port,
      pollMs = 16,
      maxBytes = 4096,
      clock,
      maxEntries = 100_000,
      modulation,
    } = checkOptions(set.registry, SUBJECT.path, options, [
      'port',
      'pollMs',
      'maxBytes',
      'clock',
      'maxEntries',
      'modulation',
    ]);
    protectClass(RealtimeBridge, 'bridge', ['poll', 'flush', 'pause', 'resume', 'dispose']);
    if (port !== undefined && typeof port?.postMessage !== 'function') refuseValue(SUBJECT, port, 'a MessagePort');
    if (!(typeof pollMs === 'number' && pollMs > 0 && pollMs < 2 ** 31))
      refuseValue(SUBJECT, pollMs, 'a number of milliseconds above 0, as pollMs must be');
    if (!Number.isInteger(maxBytes) || maxBytes < 0 || maxBytes > MAX_BYTES)
      refuseValue(SUBJECT, maxBytes, 'a size up to 16 MiB, as maxBytes must be');
    if (clock !== undefined) checkClock(clock, SUBJECT);
    if (!Number.isInteger(maxEntries) || maxEntries < 1 || maxEntries > MAX_ENTRIES)
      refuseValue(SUBJECT, maxEntries, 'a whole number from 1 to 1,000,000, as maxEntries must be');
    this.pollMs = pollMs;
    const engine = modulation === undefined ? undefined : engineOf(modulation, SUBJECT);
    const members = new Set<Parameter>(set);
    // The set-up travels also where it is no part of the set, in slots that have no index and no name within it.
    this.slots = [...new Set([...members, ...(engine?.matrix.setUp ?? [])])].map(
      (parameter, number) => new Slot(number, parameter),
    );
    const parameters = this.slots.map((slot) => {
      const { parameter, domain } = slot;
      const value =
        domain.axis || this.fits(slot, parameter.value, maxBytes)
          ? parameter.value
          : (parameter.value as string).slice(0, 0);
      const name = members.has(parameter) ? relativePath(set, parameter) : `/${parameter.path}`;
      return { index: members.has(parameter) ? set.indexOf(parameter) : NaN, name, spec: parameter.spec, value };
    });
    const tappable = this.slots
      .filter(({ parameter, domain }) => domain.axis && (parameter.isSuper || domain.role === 'momentary'))
      .map((slot, i) => ((slot.pressSlot = parameters.length + FAULT_SLOTS + i), slot.number));
    const regions = regionsOf(this.slots, maxBytes, clock ? maxEntries : 0);
    const routes = engine && routeRoomOf(engine);
    const layout = layoutOf({ parameters, tappable, maxBytes, rows: regions.end, routes });
    const canShare = typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
    const allocate = (): SharedArrayBuffer => new SharedArrayBuffer(bufferBytes(layout));
    this.handle = {
      parasync: uuid(),
      parameters,
      tappable,
      maxBytes,
      rows: regions.end,
      routes,
      memory: canShare ? { toAudio: allocate(), toMain: allocate() } : undefined,
    };
    this.page = new Page(layout);
    this.channel = new MainChannel(this.handle, layout, this.page, port);
    const rows = (this.rows = new Rows(this.page, layout.firstRow, regions, this.channel, (number) =>
      this.bump(number),
    ));
    const report = (slot: Slot, problem: string): void => this.report('LIMIT_EXCEEDED', slot, problem);
    this.events = new EventStream(rows, this.slots, report);
    this.plans =
      clock &&
      new Plans(clock, rows, {
        maxBytes,
        report,
        resend: (slot): void => this.sendPresent(slot),
        isPaused: (): boolean => this.isPaused,
      });
    this.routes =
      engine && new Routes(engine, clock, routes!, this.page, layout.firstTableSlot, (number) => this.bump(number));
    this.stopFollowing = [this.followAll(set, this.slots.slice(0, members.size))];
    if (engine) this.stopFollowing.push(this.followAll(engine.matrix.scope, this.slots.slice(members.size)));
    this.routes?.start();
    const tick = (): void => (this.timer.restart(pollMs / 1000), this.poll());
    this.timer = new SilenceTimer(set.registry.clock, tick, { unref: true });
    this.resume();
  }

  /** Takes the audio thread's writes now, in one batch. */
  poll(): void {
    const arrived = this.isDisposed ? undefined : this.channel.take();
    if (arrived) batch(() => this.take(arrived));
    this.plans?.keepTime();
    this.routes?.poll();
    if (this.reassigned.size) this.reassigned.clear();
  }

  /**
   * Resolves once an audio side has attached, and its next block has all that was written and planned so far. Await it
   * before an offline render. It rejects with `CLOSED` if the bridge is disposed first.
   */
  flush(): Promise<void> {
    return this.channel.flush();
  }

  /** For a suspended audio context: stops polling and drops triggers and taps. Values still reach the audio side. */
  pause(): void {
    this.isPaused = true;
    this.timer.cancel();
  }

  /** Ends a pause, without a burst of the triggers that fired during it. */
  resume(): void {
    if (!this.isPaused || this.isDisposed) return;
    // Still paused, this poll takes the values and drops the triggers.
    this.poll();
    this.isPaused = false;
    if (!this.isDisposed) this.timer.restart(this.pollMs / 1000);
  }

  /** Ends the bridge. Momentaries are released on the audio side, and those that it pressed here too. Other values stay. */
  dispose(): void {
    this.isDisposed = true;
    this.pause();
    batch(() => (this.routes?.dispose(), this.stopFollowing.forEach((stop) => stop())));
    this.plans?.dispose();
    afterDelivery(() => this.channel.close());
  }

  private followAll(scope: Scope, slots: readonly Slot[]): () => void {
    const byPath = new Map(slots.map((slot) => [slot.parameter.path, slot]));
    return observeScope(scope, (parameter) => {
      const slot = byPath.get(parameter.path);
      return slot && this.follow(slot, parameter);
    });
  }

  /** A parameter that is made again at the same path, as after a reload, takes over the slot. */
  private follow(slot: Slot, parameter: Parameter): () => void {
    const { domain } = slot;
    slot.parameter = parameter;
    const track = this.plans?.trackOf(slot);
    const resend = (): void => {
      const wasDetached = slot.fit === 'none';
      slot.measureFit();
      if (slot.fit !== 'none' && !domain.fires) this.sendPresent(slot);
      if (slot.fit === 'none' && !wasDetached)
        this.report(
          'INCOMPATIBLE_BINDING',
          slot,
          'changed its type, so the audio side keeps its last value. Make a new bridge.',
        );
    };
    const leaveTarget = (): void => {
      this.reassigned.add(slot);
      slot.owesRelease ||= !!slot.press?.isDown;
    };
    const stop = parameter.observe({
      value: (value, origin) => {
        if (track?.isOwnWrite(value, origin)) return;
        if (slot.pressSlot !== undefined && slot.fit !== 'none' && roleOf(parameter) === 'momentary') {
          // The audio side's own taps come with values between. `take` corrects the last one if it has to.
          if (origin === this.origin && this.incoming.has(slot)) return;
          if (value === true && !this.isPaused) this.bump(slot.pressSlot);
        }
        const isEcho =
          origin === this.origin &&
          this.incoming.has(slot) &&
          (domain.fires || domain.same(value, this.incoming.get(slot)));
        if (slot.fit === 'none' || (isEcho && (domain.fires || slot.fit !== 'position'))) return;
        if (domain.isTrigger) return void (this.isPaused || this.send(slot, undefined));
        if (domain.fires) return this.sendEvent(slot, value);
        if (slot.fit === 'same' && !parameter.isSuper) this.send(slot, value);
        // A SuperParameter may have changed its type again since this value was written.
        else resend();
      },
      spec: () => (track?.noteSpec(), resend()),
      gestures: () => track?.noteGestures(),
      // Sending makes the audio side's writes in flight, which were meant for the former target, lose to ours.
      reassign: () => (leaveTarget(), track?.restart(), resend(), this.routes?.refresh()),
    });
    if (slot.fit === 'gone') resend();
    track?.join();
    this.routes?.add(slot);
    return (): void => {
      stop();
      leaveTarget();
      track?.leave();
      this.routes?.remove(parameter);
      if (slot.fit !== 'none' && roleOf(parameter) === 'momentary') this.send(slot, domain.fromPosition(0, parameter));
      slot.press?.release();
      slot.press = undefined;
      slot.fit = 'gone';
    };
  }

  private sendPresent(slot: Slot): void {
    const value = slot.audioValue();
    // Outside a delivery, what a track puts off until after this write would come before it.
    if (value !== undefined) writeTogether(() => this.send(slot, value));
    if (slot.fit === 'nearest' && !slot.domain.same(value, slot.parameter.value)) this.reportFault(OUT_OF_REACH, slot);
  }

  private sendEvent(slot: Slot, given: ParameterValue): void {
    const value = slot.isJoined && !this.isPaused ? slot.audioValue(given) : undefined;
    if (value !== undefined && (slot.domain.axis || this.fits(slot, value, this.handle.maxBytes)))
      this.events.send(slot, value, this.plans?.lastEventAt ?? -Infinity);
  }

  private send(slot: Slot, value: ParameterValue): void {
    const { page } = this;
    if (this.plans?.trackOf(slot).carry(value)) return;
    if (slot.domain.axis) page.values[slot.number] = slot.domain.toNumber(value);
    else if (!this.fits(slot, value, this.handle.maxBytes)) return;
    else if (value !== undefined) writeUnits(page, slot.number, value as string | Uint8Array);
    this.bump(slot.number);
  }

  private bump(number: number): void {
    const isFirst = this.page.length === 0;
    this.page.bump(number);
    if (isFirst) afterDelivery(this.publish);
  }

  private take(arrived: Page): void {
    const firings = new Map<Slot, number>();
    this.rows.takeReceipts(arrived);
    const events = this.events.receive(arrived);
    for (let i = 0; i < arrived.length; i++) this.accept(arrived, arrived.changed[i]!, firings);
    for (const [slot, value] of this.isPaused ? [] : events) {
      if (!slot.isJoined || this.reassigned.has(slot)) continue;
      this.incoming.set(slot, value);
      if (!slot.write(value, this.origin)) this.reportFault(REFUSED_WRITE, slot);
    }
    if (!this.isPaused) this.fire(firings);
    // Bound parameters can overrule each other, and a batch around this one can fail, without any listener hearing of it.
    afterDelivery(() => {
      for (const [slot, value] of this.incoming) {
        if (slot.domain.fires || !slot.isJoined) continue;
        const mayBeOutdated = this.plans?.trackOf(slot).noteAudioWrite();
        if (mayBeOutdated || !slot.domain.same(value, slot.audioValue())) this.sendPresent(slot);
      }
      this.plans?.endPoll();
      this.incoming.clear();
    });
  }

  private accept(arrived: Page, number: number, firings: Map<Slot, number>): void {
    if (number >= this.slots.length + FAULT_SLOTS) return;
    const writes = (arrived.versions[number]! - this.page.seen[number]!) | 0;
    this.page.seen[number] = arrived.versions[number]!;
    if (!writes) return;
    const slot = this.slots[number];
    if (!slot) return this.reportFault(number - this.slots.length, this.slots[arrived.values[number]!]!);
    if (!slot.isJoined) return;
    const { parameter, domain } = slot;
    if (domain.isTrigger) return void (this.reassigned.has(slot) || firings.set(slot, writes));
    const value = readValue(arrived, number, domain);
    const isAtRest = domain.toPosition(value) === 0;
    const isLateRelease = slot.owesRelease && isAtRest && writes === 1;
    slot.owesRelease = false;
    // The two sides wrote at once, and ours is on its way to replace theirs. A finger that is lifted is gone all the same.
    if (arrived.seen[number] !== this.page.versions[number]) return void (isAtRest && slot.press?.release());
    this.incoming.set(slot, value);
    if (isLateRelease) return;
    // Each of the audio side's writes to a boolean was a change, so their number tells the taps between two polls.
    if (slot.fit === 'same' && roleOf(parameter) === 'momentary' && !this.isPaused)
      for (let left = Math.min(writes, MAX_FIRINGS) - 1; left > 0; left--)
        slot.write(left % 2 ? !value : value, this.origin);
    if (!slot.write(value, this.origin)) this.reportFault(REFUSED_WRITE, slot);
  }

  /** The rarest come first, so that a flood of one trigger costs the others nothing. */
  private fire(firings: Map<Slot, number>): void {
    let allowance = MAX_FIRINGS;
    let triggersLeft = firings.size;
    const allowed = new Map<Slot, number>();
    for (const [slot, count] of [...firings].sort(([, a], [, b]) => a - b)) {
      const share = Math.min(count, Math.max(1, Math.floor(allowance / triggersLeft--)));
      allowed.set(slot, share);
      allowance -= share;
      if (share < count) this.reportFault(TRIGGER_FLOOD, slot);
    }
    for (const slot of firings.keys()) {
      this.incoming.set(slot, undefined);
      for (let i = allowed.get(slot)!; i > 0; i--) slot.parameter.set(undefined, this.origin);
    }
  }

  private fits(slot: Slot, value: ParameterValue, maxBytes: number): boolean {
    const bytes = value === undefined ? 0 : byteLength(value as string | Uint8Array);
    if (bytes > maxBytes)
      this.report(
        'LIMIT_EXCEEDED',
        slot,
        `${bytes} bytes are more than maxBytes (${maxBytes}), so the audio side keeps the previous value.`,
      );
    return bytes <= maxBytes;
  }

  /** Once for each parameter: a fault in an audio callback tends to come back on every block. */
  private reportFault(fault: number, slot: Slot): void {
    const key = `${fault} ${slot.number}`;
    if (this.reportedFaults.has(key)) return;
    this.reportedFaults.add(key);
    const [code, problem] = FAULTS[fault]!;
    this.report(code, slot, problem);
  }

  private report(code: ErrorCode, { parameter }: Slot, problem: string): void {
    this.set.registry.report(new ParasyncError(code, `${parameter.path}: ${problem}`));
  }
}
