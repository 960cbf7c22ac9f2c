import { quote, refuse } from './problems.js';
import type { Framing } from './wire/frames.js';

/** How an OSC server is set up. */
export interface OscOptions {
  /** The port for UDP and TCP; 9000 by default. 0 picks a free one. */
  readonly port?: number;
  /** The address to listen on; 127.0.0.1 by default. Beyond loopback it needs `allow`. */
  readonly host?: string;
  /** The IP addresses or CIDR ranges that may talk to it; loopback by default. */
  readonly allow?: readonly string[];
  /** Who gets changes: `host:port` by UDP, `tcp://host:port`, or `slip://host:port` for TCP with SLIP framing. */
  readonly targets?: readonly string[];
  /** Also sends changes to the senders that were heard in the last minute, 64 of them at most. */
  readonly reply?: boolean;
  /** Serves OSCQuery on this port. 0 picks a free one. */
  readonly queryPort?: number;
  /** The origins of sites whose pages may use OSCQuery, such as `https://desk.example`. */
  readonly origins?: readonly string[];
  /** Announces the ports by mDNS. It needs the package bonjour-service. */
  readonly advertise?: boolean;
}

export interface Target {
  readonly name: string;
  readonly host: string;
  readonly port: number;
  /** Undefined for UDP. */
  readonly framing: Framing | undefined;
}

type Rule = [holds: (value: unknown) => boolean, wanted: string];

const PORT: Rule = [(n): boolean => typeof n === 'number' && (n & 0xffff) === n, 'a whole number from 0 to 65535'];
const FLAG: Rule = [(flag): boolean => typeof flag === 'boolean', 'true or false'];
const LIST: Rule = [
  (list): boolean => Array.isArray(list) && [...list].every((item) => typeof item === 'string'),
  'a list of strings',
];
const RULES: Record<keyof OscOptions, Rule> = {
  port: PORT,
  host: [(host): boolean => typeof host === 'string' && host !== '', 'an address'],
  allow: LIST,
  targets: LIST,
  reply: FLAG,
  queryPort: PORT,
  origins: LIST,
  advertise: FLAG,
};

/** A copy, since the start takes a while and the caller may reuse its object. An unknown key is refused. */
export function readOptions(options: OscOptions): OscOptions {
  if (typeof options !== 'object' || !options || Array.isArray(options))
    refuse('INVALID_VALUE', 'OSC: the options must be an object, such as { port: 9000 }.');
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(RULES, key))
      refuse('INVALID_VALUE', `OSC: there is no option ${quote(key)}. There are: ${Object.keys(RULES).join(', ')}.`);
    const [holds, wanted] = RULES[key as keyof OscOptions];
    if (value !== undefined && !holds(value))
      refuse('INVALID_VALUE', `OSC: ${key} is ${quote(value)}, but must be ${wanted}.`);
  }
  const keys = Object.keys(RULES) as (keyof OscOptions)[];
  return Object.fromEntries(keys.map((key) => [key, Array.isArray(options[key]) ? [...options[key]] : options[key]]));
}

export function readTarget(name: string): Target {
  const [, scheme, inBrackets, plain, port = 0] =
    /^(?:(?:osc\.)?(udp|tcp|slip):\/\/)?(?:\[([^\]\s]+)\]|([^:/\s]+)):(\d+)\/?$/.exec(name) ?? [];
  if (+port < 1 || +port > 65535)
    refuse('INVALID_VALUE', `OSC: the target ${quote(name)} must be a host and a port, such as 192.168.1.20:9001.`);
  const framing = scheme === 'tcp' ? 'length' : scheme === 'slip' ? 'slip' : undefined;
  return { name, host: (inBrackets ?? plain)!, port: +port, framing };
}
