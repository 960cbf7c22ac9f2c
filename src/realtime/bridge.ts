import { v4 as uuid } from 'uuid';
import { ParasyncError, type ErrorCode } from '../errors/error.js';
import { relativePath, type AnyParameterSet } from '../registry/parameter-set.js';
import { whenSettled } from '../synapse/delivery.js';
import type { Parameter } from '../synapse/parameter.js';
import { batch } from '../synapse/transaction.js';
import { domainOf } from '../types/catalogue.js';
import { refuseValue, sameDomain, type Domain } from '../types/domain.js';
import type { ParameterValue } from '../types/spec.js';
import { openChannel, type Channel } from './channel/open.js';
import { layoutOf, Page } from './channel/page.js';
import { bufferBytes } from './channel/triple-buffer.js';
import { byteLength, readBytes, readString, writeUnits } from './channel/units.js';
import { REFUSED_WRITE, type RealtimeHandle, type RealtimePort } from './handle.js';

/** How a bridge is set up. */
export interface BridgeOptions {
  /** Carries the values where memory cannot be shared. It is not used where memory can be. */
  readonly port?: RealtimePort;
  /** How often the audio thread's writes are taken, in milliseconds; 16 by default. */
  readonly pollMs?: number;
  /** The longest string (as UTF-8) or blob that travels; 4096 by default. */
  readonly maxBytes?: number;
}

interface Slot {
  readonly number: number;
  readonly parameter: Parameter;
  /** The domain that the audio side reads the slot by. */
  readonly domain: Domain;
  /** True while the parameter is disposed, or is a SuperParameter of another domain. */
  isDetached: boolean;
}

const SUBJECT = { path: 'RealtimeBridge' };
const MAX_BYTES = 2 ** 24;

/** The main thread's end of the bridge to an audio thread. Every member is for the main thread. */
export class RealtimeBridge {
  /** Give this to one audio thread, through `processorOptions`, `workerData` or a message. */
  readonly handle: RealtimeHandle;
  private readonly slots: Slot[];
  private readonly page: Page;
  private readonly channel: Channel;
  private readonly stops: (() => void)[];
  private readonly origin = { remote: true, bridge: this };
  /** What the audio thread wrote, while it is being delivered here. */
  private readonly incoming = new Map<Slot, ParameterValue>();
  private readonly reportedFaults = new Set<string>();
  private readonly pollMs: number;
  private timer: ReturnType<typeof setInterval> | undefined;
  private isDisposed = false;
  private readonly publish = (): void => this.channel.sender.send(this.page);

  /** Starts to mirror a set, and to poll. */
  constructor(
    private readonly set: AnyParameterSet,
    { port, pollMs = 16, maxBytes = 4096 }: BridgeOptions = {},
  ) {
    if (!set?.registry) refuseValue(SUBJECT, set, 'a ParameterSet');
    if (!(pollMs > 0 && pollMs < 2 ** 31))
      refuseValue(SUBJECT, pollMs, 'a number of milliseconds above 0, as pollMs must be');
    if (!Number.isInteger(maxBytes) || maxBytes < 0 || maxBytes > MAX_BYTES)
      refuseValue(SUBJECT, maxBytes, 'a size up to 16 MiB, as maxBytes must be');
    this.pollMs = pollMs;
    this.slots = [...set].map((parameter, number) => ({
      number,
      parameter,
      domain: domainOf(parameter),
      isDetached: false,
    }));
    const parameters = this.slots.map((slot) => {
      const { parameter, domain } = slot;
      const value =
        domain.axis || this.fits(slot, parameter.value, maxBytes)
          ? parameter.value
          : (parameter.value as string).slice(0, 0);
      return { index: set.indexOf(parameter), name: relativePath(set, parameter), spec: parameter.spec, value };
    });
    const layout = layoutOf({ parameters, maxBytes });
    const canShare = typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
    const allocate = (): SharedArrayBuffer => new SharedArrayBuffer(bufferBytes(layout));
    this.handle = {
      parasync: uuid(),
      parameters,
      maxBytes,
      memory: canShare ? { toAudio: allocate(), toMain: allocate() } : undefined,
    };
    this.page = new Page(layout);
    this.channel = openChannel(this.handle, layout, 'main', port);
    this.stops = this.slots.map((slot) => this.follow(slot));
    this.resume();
  }

  /** Takes the audio thread's writes now, in one batch. */
  poll(): void {
    const arrived = this.isDisposed ? undefined : this.channel.reader.take();
    if (!arrived) return;
    batch(() => {
      for (let i = 0; i < arrived.length; i++) this.accept(arrived, arrived.changed[i]!);
      // Bound parameters can overrule each other within the batch without any listener hearing of it.
      for (const [slot, value] of this.incoming) {
        if (!slot.domain.isTrigger && !slot.domain.same(value, slot.parameter.value))
          this.send(slot, slot.parameter.value);
      }
      whenSettled(() => this.incoming.clear());
    });
  }

  /** For a suspended audio context: stops polling and drops triggers. Values still reach the audio side. */
  pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /** Ends a pause, without a burst of the triggers that fired during it. */
  resume(): void {
    if (this.timer !== undefined || this.isDisposed) return;
    this.poll();
    this.timer = setInterval(() => this.poll(), this.pollMs);
    this.timer.unref?.();
  }

  /** Ends the bridge. The audio side keeps its last values. */
  dispose(): void {
    this.isDisposed = true;
    this.pause();
    for (const stop of this.stops) stop();
    this.channel.close();
  }

  private follow(slot: Slot): () => void {
    const { parameter, domain } = slot;
    return parameter.observe({
      value: (value, origin) => {
        const isEcho =
          origin === this.origin &&
          this.incoming.has(slot) &&
          (domain.isTrigger || domain.same(value, this.incoming.get(slot)));
        if (!isEcho && !slot.isDetached && !(domain.isTrigger && this.timer === undefined)) this.send(slot, value);
      },
      spec: (spec) => {
        slot.isDetached = !sameDomain(domain, domainOf({ path: parameter.path, spec }));
        if (slot.isDetached) {
          this.report(
            'INCOMPATIBLE_BINDING',
            slot,
            'changed its type, so the audio side keeps its last value. Make a new bridge.',
          );
        } else if (!domain.isTrigger && domain.holds(parameter.value)) this.send(slot, parameter.value);
      },
      dispose: () => (slot.isDetached = true),
    });
  }

  private send(slot: Slot, value: ParameterValue): void {
    const { page } = this;
    if (slot.domain.axis) page.values[slot.number] = slot.domain.toNumber(value);
    else if (!this.fits(slot, value, this.handle.maxBytes)) return;
    else if (value !== undefined) writeUnits(page, slot.number, value as string | Uint8Array);
    const isFirst = page.length === 0;
    page.bump(slot.number);
    if (isFirst) whenSettled(this.publish);
  }

  private accept(arrived: Page, number: number): void {
    const writes = (arrived.versions[number]! - this.page.seen[number]!) | 0;
    this.page.seen[number] = arrived.versions[number]!;
    if (!writes) return;
    const slot = this.slots[number];
    if (!slot) return this.reportFault(number - this.slots.length, this.slots[arrived.values[number]!]!);
    const { parameter, domain } = slot;
    if (slot.isDetached || !sameDomain(domain, domainOf(parameter))) return;
    if (domain.isTrigger) {
      this.incoming.set(slot, undefined);
      for (let i = 0; i < writes && this.timer !== undefined; i++) parameter.set(undefined, this.origin);
    } else if (arrived.seen[number] === this.page.versions[number]) {
      // Otherwise the two sides wrote at once, and ours is on its way to replace theirs.
      const readUnits = typeof domain.initial === 'string' ? readString : readBytes;
      const value = domain.axis ? domain.fromNumber(arrived.values[number]!) : readUnits(arrived, number);
      this.incoming.set(slot, parameter.set(value, this.origin));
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
    if (this.reportedFaults.size === this.reportedFaults.add(`${fault} ${slot.number}`).size) return;
    if (fault === REFUSED_WRITE)
      this.report(
        'INVALID_VALUE',
        slot,
        'the audio side wrote NaN or another value that it cannot hold, which was ignored.',
      );
    else this.report('LISTENER_FAILED', slot, 'a listener on the audio side threw an error.');
  }

  private report(code: ErrorCode, { parameter }: Slot, problem: string): void {
    this.set.registry.report(new ParasyncError(code, `${parameter.path}: ${problem}`));
  }
}
