import type { ParameterValue, Spec } from '../types/spec.js';

/** All that the audio side needs in order to start. It survives structured cloning; its fields are not for you to read. */
export interface RealtimeHandle {
  /** Tells this bridge's messages from others on the same port. */
  readonly parasync: string;
  /** @internal */
  readonly parameters: readonly HandleEntry[];
  /** @internal The slots that are or can become momentary. After the fault slots, each has one that counts its presses. */
  readonly tappable: readonly number[];
  /** @internal */
  readonly maxBytes: number;
  /** @internal How many rows there are for events and entries. Absent without a clock and without events. */
  readonly rows?: number;
  /** @internal How many routes the table has room for. Absent without modulation. */
  readonly routes?: number;
  /** @internal Absent where memory cannot be shared. */
  readonly memory?: { readonly toAudio: SharedArrayBuffer; readonly toMain: SharedArrayBuffer };
}

/** The part of a `MessagePort` that the bridge uses where memory cannot be shared. */
export interface RealtimePort {
  /** Sends a message to the other side. */
  postMessage(message: unknown): void;
  /** Listens beside the port's other listeners. */
  addEventListener(type: 'message', listener: (event: object) => void): void;
  /** Stops listening. */
  removeEventListener(type: 'message', listener: (event: object) => void): void;
  /** Opens the flow of messages. */
  start?(): void;
}

export interface HandleEntry {
  readonly index: number;
  /** The path within the set. */
  readonly name: string;
  readonly spec: Spec;
  readonly value: ParameterValue;
}

/** After the parameters' slots come two in which the audio side names a slot that had trouble, since it cannot throw. */
export const REFUSED_WRITE = 0;
export const FAILED_LISTENER = 1;
export const FAULT_SLOTS = 2;
