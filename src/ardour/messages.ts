// The frames of Ardour's WebSockets surface.

export type WireValue = number | boolean;

/** One value of Ardour's. `addr` holds places in its lists, which mean nothing on another connection. */
export interface Address {
  readonly node: string;
  readonly addr: readonly number[];
}

export interface Message extends Address {
  readonly val: readonly unknown[];
}

export const TEMPO: Address = { node: 'transport_tempo', addr: [] };
export const ROLL: Address = { node: 'transport_roll', addr: [] };

export const keyOf = ({ node, addr }: Address): string => `${node} ${addr}`;

/** Undefined for a frame that is no message. */
export function readMessage(frame: unknown): Message | undefined {
  try {
    const { node, addr = [], val = [] } = JSON.parse(frame as string);
    const isSound = typeof frame === 'string' && typeof node === 'string' && Array.isArray(addr) && Array.isArray(val);
    return isSound && addr.every((place) => Number.isSafeInteger(place) && place >= 0)
      ? { node, addr, val }
      : undefined;
  } catch {
    return undefined;
  }
}

/** Without a value, it asks for one. */
export function writeMessage({ node, addr }: Address, value?: WireValue): string {
  const val = value === undefined ? [] : [typeof value === 'number' ? +value.toPrecision(9) : value];
  return JSON.stringify({ node, addr, val });
}

export function isWireValue(value: unknown): value is WireValue {
  return typeof value === 'boolean' || Number.isFinite(value);
}

/** Ardour prints six significant digits. */
export function isSameOnWire(a: WireValue, b: WireValue | undefined): boolean {
  return b !== undefined && Math.abs(+a - +b) <= 1e-5 * Math.abs(+a);
}
