import { EventEmitter } from 'node:events';
import type { Parser, Quad } from 'n3';
import { CURLY_QUOTE, CURLY_QUOTES } from '../../decoding/causes.js';
import type { Findings } from '../findings.js';
import { MAX_LEVELS, MAX_PATH_CHARACTERS, MAX_STATEMENTS } from '../limits.js';
import type { Graph } from '../lv2/graph.js';
import { PREDICATES, type Predicate } from '../lv2/terms.js';

/** Adds the statements of `findings.text` to a graph. */
export type TurtleReader = (baseIRI: string, graph: Graph, findings: Findings) => void;

const KEPT = new Map(Object.entries(PREDICATES).map(([name, iri]) => [iri as string, name as Predicate]));
/** Prefixes multiply a file's length, and each name that they make takes time even if it is dropped. */
const MAX_EXPANDED_CHARACTERS = 16 * MAX_PATH_CHARACTERS;
const STATE_VALUE = /^(true|false|[-+.\d][-+.\deE]{0,40})$/;
const NESTING = new Map([...['[', '(', '{|'].map((type) => [type, 1] as const), [']', -1], [')', -1], ['|}', -1]]);

function stopAtSyntax(error: Error & { context?: { line?: number } }, findings: Findings): never {
  const problem = error.message.replace(/ on line \d+\.$/, '');
  const cause = CURLY_QUOTES.test(problem) ? CURLY_QUOTE : `not Turtle: ${problem.slice(0, 200)}.`;
  const line = error.context?.line ?? 1;
  const indent = Math.max(0, findings.lineText(line).search(/\S/));
  return findings.stop(cause, findings.offsetOf(line, indent + 1));
}

function parse(parser: Parser, graph: Graph, findings: Findings): void {
  const { size } = graph;
  let level = 0;
  let expanded = 0;
  let failure: (() => never) | undefined;
  /** n3 may catch what a callback throws, so the reason is kept apart. */
  const abort = (reason: () => never): never => {
    failure ??= reason;
    throw new Error('The parse was given up.');
  };
  const refuse = (limit: number, things: string): never => abort(() => findings.exceed(limit, things));
  const callbacks = {
    onToken({ type }: { type: string }): void {
      if (type.length < 3 && (level += NESTING.get(type) ?? 0) > MAX_LEVELS) refuse(MAX_LEVELS, 'levels of brackets');
    },
    onPrefix(_: string, { value }: { value: string }): void {
      if ((size.characters += value.length) > MAX_PATH_CHARACTERS) refuse(MAX_PATH_CHARACTERS, 'characters in names');
      if (++size.statements > MAX_STATEMENTS) refuse(MAX_STATEMENTS, 'statements');
    },
    onQuad(error: Error | null, quad: Quad | null): void {
      if (error) abort(() => stopAtSyntax(error, findings));
      if (!quad) return;
      const { subject, object } = quad;
      const iri = quad.predicate.value;
      const [name, value] = [subject.value, object.value];
      if ((expanded += name.length + iri.length + value.length) > MAX_EXPANDED_CHARACTERS)
        refuse(MAX_EXPANDED_CHARACTERS, 'characters in all its IRIs');
      if (++size.statements > MAX_STATEMENTS) refuse(MAX_STATEMENTS, 'statements');
      const isState = !KEPT.has(iri) && subject.termType === 'BlankNode' && STATE_VALUE.test(value);
      const predicate = isState ? 'stateValue' : KEPT.get(iri);
      if (!predicate) return;
      const kept = isState ? `${iri} ${value}` : value;
      if ((size.characters += name.length + kept.length) > MAX_PATH_CHARACTERS)
        refuse(MAX_PATH_CHARACTERS, 'characters in names');
      const language = object.termType === 'Literal' && object.language;
      graph.add(name, predicate, kept, !!language && !/^en\b/i.test(language));
    },
  };
  // From a stream, n3 hands over each statement at once, and neither collects them nor waits for a later tick.
  const stream = new EventEmitter();
  try {
    parser.parse(stream as never, callbacks as never);
    stream.emit('data', findings.text);
    stream.emit('end');
  } catch (error) {
    failure ??= (): never => stopAtSyntax(error as Error, findings);
  }
  failure?.();
}

/** n3 is an optional peer, which only those who read LV2 bundles install. */
export async function importTurtleReader(findings: Findings): Promise<TurtleReader> {
  const { Parser } = await import('n3').catch((error: NodeJS.ErrnoException) => {
    if (!error.code?.endsWith('MODULE_NOT_FOUND')) throw error;
    return findings.stop('an LV2 bundle is read with the package n3. Run: npm install n3', undefined, 'UNSUPPORTED');
  });
  return (baseIRI, graph, findings) => parse(new Parser({ baseIRI, format: 'text/turtle' }), graph, findings);
}
