import { watchScope, type Scope } from '../../state/scope.js';
import type { Parameter } from '../../synapse/parameter.js';
import { Row, safeColor } from './row.js';

export interface Section {
  readonly key: string;
  /** The outer groups, shown small before the title. */
  readonly context: string;
  readonly title: string;
  readonly rows: Row[];
  color?: string;
  shownCount: number;
}

interface Seat {
  readonly row: Row;
  /** The root namespace, then the groups. */
  place: readonly string[];
  /** What the sections depend on, to tell when they have to be laid out again. */
  layoutKey: string;
  stop(): void;
}

function placeOf({ namespace, metadata, isSuper, isBound }: Parameter): string[] {
  const [root = '', ...segments] = namespace.split('/');
  // A bound SuperParameter wears its partner's metadata, but lives where it was made.
  return [root, ...((isSuper && isBound ? undefined : metadata.group) ?? segments)];
}

/** A large scope gets this many controls at once, and the rest as they come into view or as frames have time to spare. */
const FIRST_ROWS = 128;
const BUILDING_MS_A_FRAME = 6;

/** The rows of a scope. It gathers their changes, and paints them once a frame. */
export class Board {
  private readonly seats = new Map<Parameter, Seat>();
  private readonly stale = new Set<Row>();
  private readonly unbuilt = new Set<Row>();
  private readonly fired = new Set<Row>();
  private isLayoutStale = false;
  private frame: number | undefined;
  private readonly stopWatching: () => void;

  constructor(
    scope: Scope,
    private readonly onLayout: () => void,
  ) {
    this.stopWatching = watchScope(scope, (parameter) => this.add(parameter));
    this.build([...this.unbuilt].slice(0, FIRST_ROWS));
    this.isLayoutStale = false;
  }

  /** Gives rows their controls now, if they have none yet. */
  readonly build = (rows: readonly Row[]): void => {
    for (const row of rows) if (this.unbuilt.delete(row)) row.paint();
  };

  /** The sections that have a row in which every word of the query occurs. */
  sections(query: string): Section[] {
    const words = query.toLowerCase().split(/\s+/).filter(Boolean);
    const hasManyRoots = new Set(Array.from(this.seats.values(), ({ place }) => place[0])).size > 1;
    const sections = new Map<string, Section>();
    for (const { row, place } of this.seats.values()) {
      const key = place.join('\n');
      const { path, metadata } = row.parameter;
      if (!words.every((word) => `${key} ${row.label} ${path}`.toLowerCase().includes(word))) continue;
      let section = sections.get(key);
      if (!section) {
        const context = place.slice(hasManyRoots ? 0 : 1, -1).join(' / ');
        sections.set(key, (section = { key, context, title: place.at(-1)!, rows: [], shownCount: 0 }));
      }
      section.rows.push(row);
      section.color ??= safeColor(row.parameter);
      if (!metadata.hidden) section.shownCount++;
    }
    return [...sections.values()].filter(({ shownCount }) => shownCount > 0);
  }

  close(): void {
    this.stopWatching();
    for (const parameter of this.seats.keys()) this.remove(parameter);
    if (this.frame !== undefined) cancelAnimationFrame(this.frame);
  }

  private add(parameter: Parameter): void {
    const row = new Row(parameter);
    const repaint = (): void => this.invalidate(row);
    const stop = parameter.observe({
      value: (value) => {
        if (value === undefined) this.fired.add(row);
        repaint();
      },
      spec: repaint,
      gestures: repaint,
      metadata: () => {
        if (!parameter.isBound) seat.place = placeOf(parameter);
        this.noteLayout(seat);
        repaint();
      },
      dispose: () => this.remove(parameter),
    });
    const seat: Seat = { row, place: placeOf(parameter), layoutKey: '', stop };
    this.seats.set(parameter, seat);
    this.unbuilt.add(row);
    this.noteLayout(seat);
    this.invalidate();
  }

  private remove(parameter: Parameter): void {
    const { row, stop } = this.seats.get(parameter)!;
    stop();
    row.detach();
    for (const collection of [this.stale, this.unbuilt, this.fired]) collection.delete(row);
    this.seats.delete(parameter);
    this.isLayoutStale = true;
    this.invalidate();
  }

  private noteLayout(seat: Seat): void {
    const { hidden, color, label } = seat.row.parameter.metadata;
    const key = `${seat.place.join('\n')}\n${hidden} ${color} ${label}`;
    this.isLayoutStale ||= key !== seat.layoutKey;
    seat.layoutKey = key;
  }

  private invalidate(row?: Row): void {
    if (row && !this.unbuilt.has(row)) this.stale.add(row);
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      this.paint();
    });
  }

  private paint(): void {
    for (const row of this.stale) row.paint();
    for (const row of this.fired) row.flash();
    this.stale.clear();
    this.fired.clear();
    const deadline = performance.now() + BUILDING_MS_A_FRAME;
    for (const row of this.unbuilt) {
      this.build([row]);
      if (performance.now() > deadline) break;
    }
    if (this.unbuilt.size) this.invalidate();
    if (this.isLayoutStale) this.onLayout();
    this.isLayoutStale = false;
  }
}
