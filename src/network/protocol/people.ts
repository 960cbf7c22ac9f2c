import * as v from 'valibot';

export const MAX_NAME_LENGTH = 100;

/** Someone who is connected under a name. */
export interface Peer {
  /** The user's name, or the one that a writer gave. It is text, whatever it looks like. */
  readonly name: string;
  /** The paths of the parameters that they hold. */
  readonly holds: readonly string[];
}

export const peersSchema = v.array(v.object({ name: v.string(), holds: v.array(v.string()) }));

export function isName(name: unknown): name is string {
  return typeof name === 'string' && name.length <= MAX_NAME_LENGTH && name.trim() !== '';
}
