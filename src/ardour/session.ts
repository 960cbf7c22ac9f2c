import type { Message } from './messages.js';

export interface Port {
  readonly name: string;
  /** `d`, `i` or `b`: a number, a whole number or a switch. */
  readonly kind: unknown;
  readonly min: unknown;
  readonly max: unknown;
  readonly isLog: boolean;
}

export interface Plugin {
  readonly name: string;
  readonly ports: Map<number, Port>;
}

export interface Strip {
  readonly name: string;
  readonly isMidi: boolean;
  readonly plugins: Map<number, Plugin>;
}

/** The strips of a session. Each list is by Ardour's number, and can have gaps. */
export type Session = Map<number, Strip>;

const MIDI_TRACK_FLAG = 2;

/** Adds what a message describes, and says whether it made sense. */
export function addDescription(session: Session, { node, addr, val }: Message): boolean {
  const [name, kind, min, max, isLog] = val;
  const [strip = -1, plugin = -1, index = -1] = addr;
  if (typeof name !== 'string') return false;
  if (node === 'strip_description' && addr.length === 1)
    return !!session.set(strip, {
      name,
      isMidi: typeof kind === 'number' && !!(kind & MIDI_TRACK_FLAG),
      plugins: new Map(),
    });
  const plugins = session.get(strip)?.plugins;
  if (node === 'strip_plugin_description' && addr.length === 2)
    return !!plugins?.set(plugin, { name, ports: new Map() });
  if (node !== 'strip_plugin_param_description' || addr.length !== 3) return false;
  return !!plugins?.get(plugin)?.ports.set(index, { name, kind, min, max, isLog: isLog === true });
}
