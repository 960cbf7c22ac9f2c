import { RegExpParser } from '@eslint-community/regexpp';
import { messageOf } from '../../../errors/error.js';
import { show } from '../../../errors/wording.js';
import { MAX_PATTERN_SIZE } from '../../limits.js';
import type { Table } from '../table.js';
import { compile, type Program } from './program.js';
import { search, type Match } from './search.js';
import { isAtom, nodesIn, sourceOf, type Syntax } from './syntax.js';

/** A map's regular expression. It matches as JavaScript's would, in a time that is bounded by the name's length. */
export interface NamePattern {
  readonly groupCount: number;
  exec(name: string): Match;
}

const TRIAL_LENGTH = 32;
const TRIALS = 6;
const TOO_LARGE = `has more than ${MAX_PATTERN_SIZE.toLocaleString('en-US')} parts once its repeats are written out, which is the limit.`;
const ADVICE = ' Use fewer back-references to groups of varying length.';

/** Names that can be split in very many ways: runs of one character that the pattern repeats. */
function trialNames({ root, ignoresCase }: Syntax): string[] {
  const repeats = nodesIn(root).filter((node) => node.type === 'Quantifier' && node.max > 1);
  const everyCodeUnit = Array.from({ length: 0x10000 }, (_, unit) => String.fromCharCode(unit)).join('');
  const characters = new Set<string>();
  for (const repeat of repeats.slice(0, 10 * TRIALS)) {
    const atom = nodesIn(repeat).find(isAtom);
    const char = atom && new RegExp(sourceOf(atom), ignoresCase ? 'i' : '').exec(everyCodeUnit)?.[0];
    if (char) characters.add(char);
  }
  return [...characters].slice(0, TRIALS).map((char) => `${char.repeat(TRIAL_LENGTH)}\n`);
}

function parse(source: string): [Syntax, Program] {
  if (source.length > MAX_PATTERN_SIZE) throw new RangeError(TOO_LARGE);
  const ignoresCase = source.startsWith('(?i)');
  const body = source.slice(ignoresCase ? 4 : 0);
  const syntax = { root: new RegExpParser().parsePattern(body, 0, body.length, { unicode: false }), ignoresCase };
  return [syntax, compile(syntax)];
}

/** The pattern under a key. One that is invalid or cannot be matched in time is an error, with or without a plug-in. */
export function readPattern(plugin: Table, key: string): NamePattern | undefined {
  // Spaces at the ends of a pattern count, so it is not read as a trimmed string.
  const source = plugin.string(key) && `${plugin.value(key)}`;
  if (!source) return undefined;
  const exceed = (problem: string): never =>
    plugin.findings.stopAtLimit(`${plugin.name(key)} ${problem}`, plugin.place(key));
  let syntax: Syntax;
  let program: Program;
  plugin.size.add('pattern');
  plugin.size.add('token', Math.min(source.length, MAX_PATTERN_SIZE));
  try {
    [syntax, program] = parse(source);
  } catch (error) {
    // Nesting that overflows the stack is a RangeError too.
    return error instanceof RangeError ? exceed(TOO_LARGE) : plugin.error(key, `is not valid: ${messageOf(error)}.`);
  }
  const searchOrStop = (name: string, which: string): Match => {
    const match = search(program, name);
    const advice = program.referenced.length ? ADVICE : '';
    return match === undefined ? exceed(`takes too many steps to match ${which}.${advice}`) : match;
  };
  if (program.referenced.length)
    for (const name of trialNames(syntax)) searchOrStop(name, `a name of ${TRIAL_LENGTH} characters`);
  return { groupCount: program.groupCount, exec: (name) => searchOrStop(name, show(name)) };
}
