import { MAX_PATH_LENGTH } from '../protocol/pairs.js';
import type { Backlog } from './backlog.js';
import type { HostedRegistry } from './hosted-registry.js';

/** That many fit in a small frame, whatever their script. */
const MOST_CHARACTERS = 20_000;

interface Move {
  readonly path: string;
  readonly age: number;
  /** Its pair, without the closing bracket. */
  readonly text: string;
}

/** The lists of changes that one tick's clients share. */
export class TickLists {
  /** By the kind of client. */
  readonly whole = new Map<string, string[]>();
  private moves: Move[] | undefined | null = null;
  private all: string[] | undefined;

  constructor(
    private readonly hosted: HostedRegistry,
    private readonly tick: Backlog,
  ) {}

  /**
   * The usual tick only moves numbers. Each is then printed once, and a client with a view of its own gets those that it
   * receives, as `Backlog` would list them with their ages. Undefined for any other tick.
   */
  select(receives: (path: string) => boolean): string[] | undefined {
    if (this.moves === null) this.moves = this.printMoves();
    const chosen = this.moves?.filter(({ path }) => receives(path));
    if (!chosen) return undefined;
    return chosen.length === this.moves!.length ? (this.all ??= [join(chosen)]) : [join(chosen)];
  }

  private printMoves(): Move[] | undefined {
    const moves: Move[] = [];
    let characters = 0;
    for (const [path, lack] of this.tick.lacks) {
      const hosted = lack === 'value' ? this.hosted.parameters.get(path) : undefined;
      if (!hosted || hosted.valueStamp.causes || hosted.parameter.isFollower) return undefined;
      const { value } = hosted.parameter;
      const text = typeof value === 'number' && JSON.stringify([path, value]).slice(0, -1);
      if (!text || text.length > MAX_PATH_LENGTH || (characters += text.length) > MOST_CHARACTERS) return undefined;
      moves.push({ path, age: hosted.valueStamp.age, text });
    }
    return moves;
  }
}

function join(moves: readonly Move[]): string {
  if (!moves.length) return '[]';
  const pairs = moves.map(({ age, text }, i) => (age === (i && moves[i - 1]!.age) ? text : `${text},${age}`));
  return `[${pairs.join('],')}]]`;
}
