import { MAX_PATH_LENGTH } from '../protocol/pairs.js';
import type { Backlog } from './backlog.js';
import type { HostedRegistry } from './hosted-registry.js';

/** That many fit in a small frame, whatever their script. */
const MOST_CHARACTERS = 20_000;

type Receives = (path: string) => boolean;
/** The first and the last of some neighbours in a list. */
type Span = [first: number, last: number];

interface Move {
  readonly age: number;
  /** Its pair, without an age and without the closing bracket. */
  readonly start: string;
  /** Where its pair ends in the whole list. */
  readonly end: number;
}

/** The lists of changes that one tick's clients share. */
export class TickLists {
  /** By the kind of client. */
  readonly whole = new Map<string, string[]>();
  /** Null until somebody asks. */
  private printed: { readonly moves: Move[]; readonly text: string } | undefined | null = null;
  /** The same faders mostly move tick after tick, so what each client receives of them is kept until others do. */
  private paths: string[] = [];
  private spans = new WeakMap<Receives, Span[]>();

  constructor(
    private readonly hosted: HostedRegistry,
    private readonly tick: Backlog,
  ) {}

  endTick(): void {
    if (this.whole.size) this.whole.clear();
    this.printed = null;
  }

  /** For when a client may have come to receive other paths. */
  forgetViews(): void {
    this.spans = new WeakMap();
  }

  /**
   * The usual tick only moves numbers. They are then printed once, and a client with a view of its own gets pieces of that
   * text, as `Backlog` would list them with their ages. Undefined for any other tick.
   */
  select(receives: Receives): string[] | undefined {
    if (!this.tick.lacks.size) return ['[]'];
    if (this.printed === null) this.printed = this.print();
    if (!this.printed) return undefined;
    const { moves, text } = this.printed;
    const spans = this.spans.get(receives) ?? this.findSpans(receives);
    if (spans[0]?.[0] === 0 && spans[0][1] === moves.length - 1) return [text];
    let [list, lastAge] = ['', 0];
    for (const [first, last] of spans) {
      const { age, start, end } = moves[first]!;
      list += `${list && ','}${start}${age === lastAge ? '' : `,${age}`}]${text.slice(end, moves[last]!.end)}`;
      lastAge = moves[last]!.age;
    }
    return [`[${list}]`];
  }

  private findSpans(receives: Receives): Span[] {
    const spans: Span[] = [];
    this.paths.forEach((path, i) => {
      if (!receives(path)) return;
      const open = spans.at(-1);
      if (open?.[1] === i - 1) open[1] = i;
      else spans.push([i, i]);
    });
    this.spans.set(receives, spans);
    return spans;
  }

  private print(): TickLists['printed'] {
    const moves: Move[] = [];
    let text = '[';
    for (const [path, lack] of this.tick.lacks) {
      const hosted = lack === 'value' && path.length <= MAX_PATH_LENGTH && this.hosted.parameters.get(path);
      if (!hosted || hosted.valueStamp.causes || hosted.parameter.isFollower) return undefined;
      const [{ value }, { age }] = [hosted.parameter, hosted.valueStamp];
      if (typeof value !== 'number' || text.length > MOST_CHARACTERS) return undefined;
      const start = JSON.stringify([path, value]).slice(0, -1);
      text += `${moves.length ? ',' : ''}${start}${age === (moves.at(-1)?.age ?? 0) ? '' : `,${age}`}]`;
      moves.push({ age, start, end: text.length });
    }
    const paths = [...this.tick.lacks.keys()];
    if (paths.length !== this.paths.length || paths.some((path, i) => path !== this.paths[i])) this.forgetViews();
    this.paths = paths;
    return { moves, text: `${text}]` };
  }
}
