import type { RealtimePort } from '../handle.js';
import { Page, type Layout } from './page.js';
import { bufferBytes, PageReader, PageWriter, type Sender } from './triple-buffer.js';

type Entry = [slot: number, value: number, version: number, seen: number, units: Uint16Array | undefined];

export interface Message {
  readonly parasync?: string;
  readonly entries?: Entry[];
  /** Acknowledges a message. The name stays, since the processor's file may be of another release. */
  readonly isAnswer?: true;
  /** A number that the answer repeats. The audio side answers `HELLO` unasked, as it attaches. */
  readonly mark?: number;
}

/** With this many messages unacknowledged, changes wait in their slots, so a stalled thread builds up no queue. */
export const WINDOW = 8;
export const HELLO = 0;

/** Hears one bridge's messages, and keeps them from the app's handlers. Returns the function that ends the hearing. */
function listen(
  port: RealtimePort & { onmessage?: unknown },
  id: string,
  hear?: (message: Message) => void,
): () => void {
  const listener = (event: object): void => {
    const { data } = event as { data?: Message };
    // The handle has the same id, and is the app's to receive.
    if (data?.parasync !== id || !(data.entries || data.isAnswer)) return;
    (event as Partial<Event>).stopImmediatePropagation?.();
    hear?.(data);
  };
  // A port calls its listeners in the order in which they came, so the app's `onmessage` is set again after ours.
  const { onmessage } = port;
  if (onmessage) port.onmessage = null;
  port.addEventListener('message', listener);
  if (onmessage) port.onmessage = onmessage;
  port.start?.();
  return (): void => {
    hear = undefined;
    // The other side may still send, so the listener stays. Only in Node it goes, where it keeps the process alive.
    if ('unref' in port) port.removeEventListener('message', listener);
  };
}

/** The same two ends as shared memory has, by messages: what arrives is written into a private triple buffer. */
export class PortLink implements Sender {
  readonly reader: PageReader;
  private readonly writer: PageWriter;
  private readonly arrived: Page;
  protected readonly waiting: Page;
  protected unacknowledged = 0;
  private readonly stopListening: () => void;

  constructor(
    protected readonly port: RealtimePort,
    protected readonly id: string,
    layout: Layout,
  ) {
    const memory = new ArrayBuffer(bufferBytes(layout));
    this.reader = new PageReader(memory, layout);
    this.writer = new PageWriter(memory, layout);
    this.arrived = new Page(layout);
    this.waiting = new Page(layout);
    this.stopListening = listen(port, id, (message) => this.receive(message));
  }

  send(changes: Page): void {
    this.waiting.addChanges(changes);
    changes.clear();
    if (this.unacknowledged < WINDOW) this.post();
  }

  close(): void {
    this.post();
    this.stopListening();
  }

  answer(mark: number | undefined): void {
    this.port.postMessage({ parasync: this.id, isAnswer: true, mark });
  }

  protected post(): void {
    const { changed, length, values, versions, seen, units, unitOffsets } = this.waiting;
    if (!length) return;
    const entries = Array.from(changed.subarray(0, length), (slot): Entry => {
      const start = unitOffsets[slot]!;
      return [
        slot,
        values[slot]!,
        versions[slot]!,
        seen[slot]!,
        start < 0 ? undefined : units.slice(start, start + values[slot]!),
      ];
    });
    this.waiting.clear();
    this.unacknowledged++;
    this.port.postMessage({ parasync: this.id, entries });
  }

  protected receive(message: Message): void {
    if (message.isAnswer) {
      this.unacknowledged--;
      this.post();
    }
    if (!message.entries) return;
    const { arrived } = this;
    for (const [slot, value, version, seen, units] of message.entries) {
      arrived.values[slot] = value;
      arrived.versions[slot] = version;
      arrived.seen[slot] = seen;
      if (units) arrived.units.set(units, arrived.unitOffsets[slot]);
      arrived.list(slot);
    }
    this.writer.send(arrived);
    this.answer(message.mark);
  }
}
