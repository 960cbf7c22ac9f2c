import { observeScope, systemClock, type Parameter, type Scope } from '../../index.js';
import type { Peer } from '../../network/index.js';
import { isHeldHere } from '../../state/undo/recorder.js';
import { Compounds } from './compound/compounds.js';
import { FrameRequest } from './frame.js';
import { holdersAmong } from './people.js';
import { Row } from './row.js';
import { Sections, type PlacedRow } from './sections.js';

interface Entry extends PlacedRow {
  place: readonly string[];
  /** What the sections depend on, to tell when they have to be laid out again. */
  layoutKey: string;
}

/** Why a person may not move a parameter, or nothing if they may. */
export type Lock = (parameter: Parameter) => string | undefined;

/** What a board tells its panel. */
interface BoardEvents {
  /** Rows have come, gone or moved. */
  layout(): void;
  /** `hasUnfinishedStep` has changed. */
  step(): void;
  /** Whether the panel shows a parameter in another way. */
  isShownElsewhere(parameter: Parameter): boolean;
}

function placeOf({ namespace, metadata, isSuper, isBound }: Parameter): string[] {
  const [root = '', ...segments] = namespace.split('/');
  // A bound SuperParameter has its partner's metadata, but stays where it was made.
  return [root, ...((isSuper && isBound ? undefined : metadata.group) ?? segments)];
}

/** A large scope gets this many controls at once, and the rest as they come into view or in the time between frames. */
const FIRST_ROWS = 128;
/** Where frames are slow there is one task between two of them, so a task lasts as long as it waited, within these limits. */
const SHORTEST_TASK_MS = 8;
const LONGEST_TASK_MS = 40;

/** The rows of a scope. It gathers their changes, and paints them once a frame. */
export class Board {
  readonly sections = new Sections((rows) => this.build(rows));
  private readonly entries = new Map<Parameter, Entry>();
  private readonly stale = new Set<Row>();
  private readonly unbuilt = new Set<Row>();
  /** The parameters that have changed in a gesture which is still going on. */
  private readonly moving = new Set<Parameter>();
  private readonly frame: FrameRequest;
  /** Its messages are tasks without the delay of a timer. */
  private builder: MessageChannel | undefined;
  private isLayoutStale = false;
  private lock: Lock | undefined;
  private peers: readonly Peer[] = [];
  private readonly compounds = new Compounds(
    {
      lockOf: (parameter): string | undefined => this.lock?.(parameter),
      holdersOf: (parameter): string[] => this.holdersOf(parameter),
    },
    () => this.frame.request(),
  );
  private order: { readonly paths: readonly string[]; readonly ranks: Map<string, number> } | undefined;
  private readonly stopWatching: () => void;

  constructor(
    scope: Scope,
    host: Element,
    private query: string,
    private readonly events: BoardEvents,
  ) {
    this.frame = new FrameRequest(host, () => this.paint());
    this.stopWatching = observeScope(scope, (parameter) =>
      events.isShownElsewhere(parameter) ? undefined : this.add(parameter),
    );
    this.layOut();
    this.build([...this.unbuilt].slice(0, FIRST_ROWS));
  }

  get rows(): Row[] {
    return Array.from(this.entries.values(), ({ row }) => row);
  }

  /** Whether someone here is holding a control. */
  get isHeld(): boolean {
    return [...this.entries.keys()].some(isHeldHere);
  }

  /** Whether there is a change that a history will only count once its gesture ends. */
  get hasUnfinishedStep(): boolean {
    return this.moving.size > 0;
  }

  /** Shows only the rows in which every word of the query occurs. */
  search(query: string): void {
    this.query = query;
    this.sections.forgetBlocks();
    this.layOut();
  }

  /** Another function has every row asked about again. */
  setLock(lock: Lock | undefined): void {
    if (lock === this.lock) return;
    this.lock = lock;
    for (const { row } of this.entries.values()) {
      row.lock = lock?.(row.parameter);
      if (!this.unbuilt.has(row)) row.paint();
    }
    this.compounds.paintAll();
  }

  /** Who else is there, for the names on the controls that they hold. */
  setPeers(peers: readonly Peer[]): void {
    if (peers === this.peers) return;
    this.peers = peers;
    for (const { row } of this.entries.values()) row.setHolders(this.holdersOf(row.parameter));
    this.compounds.paintAll();
  }

  /** Puts these paths first, in this order. Otherwise rows are in the order in which they came. */
  setOrder(paths: readonly string[] | undefined): void {
    if (!paths || paths === this.order?.paths) return;
    this.order = { paths, ranks: new Map(paths.map((path, rank) => [path, rank])) };
    this.sections.forgetBlocks();
    this.isLayoutStale = true;
    this.frame.request();
  }

  /** For when the panel may be in another window. */
  resume(): void {
    this.frame.request();
  }

  close(): void {
    this.stopWatching();
    this.compounds.close();
    this.frame.cancel();
    this.stopBuilding();
  }

  /** Gives rows their controls now, if they have none yet. */
  private build(rows: readonly Row[]): void {
    for (const row of rows) if (this.unbuilt.delete(row)) this.paintRow(row);
  }

  /** A knob's lock and holders change with what it follows. */
  private paintRow(row: Row): void {
    row.lock = this.lock?.(row.parameter);
    row.setHolders(this.holdersOf(row.parameter));
    row.paint();
  }

  private holdersOf(parameter: Parameter): string[] {
    return parameter.gestures.length ? holdersAmong(this.peers, parameter) : [];
  }

  private add(parameter: Parameter): () => void {
    const row = new Row(parameter);
    row.lock = this.lock?.(parameter);
    const repaint = (): void => {
      if (!this.unbuilt.has(row)) this.stale.add(row);
      this.frame.request();
    };
    const observer = row.observer(repaint);
    const { value: noteValue } = observer;
    observer.value = (value, origin): void => {
      noteValue!(value, origin);
      if (this.moving.has(parameter) || !isHeldHere(parameter)) return;
      this.moving.add(parameter);
      this.events.step();
    };
    observer.gestures = (): void => {
      repaint();
      if (!isHeldHere(parameter) && this.moving.delete(parameter)) this.events.step();
    };
    observer.metadata = (): void => {
      if (!parameter.isBound) entry.place = placeOf(parameter);
      this.noteLayout(entry);
      repaint();
    };
    const stop = parameter.observe(observer);
    const entry: Entry = { row, place: placeOf(parameter), layoutKey: '' };
    this.entries.set(parameter, entry);
    this.unbuilt.add(row);
    this.noteLayout(entry);
    this.frame.request();
    return (): void => {
      stop();
      row.detach();
      for (const collection of [this.stale, this.unbuilt]) collection.delete(row);
      this.moving.delete(parameter);
      this.entries.delete(parameter);
      this.isLayoutStale = true;
      this.frame.request();
    };
  }

  private noteLayout(entry: Entry): void {
    const { hidden, color, label, look } = entry.row.parameter.metadata;
    const key = `${entry.place.join('\n')}\n${hidden} ${color} ${label} ${typeof look === 'string' && look}`;
    this.isLayoutStale ||= key !== entry.layoutKey;
    entry.layoutKey = key;
  }

  private layOut(): void {
    this.isLayoutStale = false;
    const entries = [...this.entries.values()];
    const ranks = this.order?.ranks;
    const rankOf = ({ row }: Entry): number => ranks!.get(row.parameter.path) ?? ranks!.size;
    if (ranks) entries.sort((a, b) => rankOf(a) - rankOf(b));
    this.compounds.find(this.rows, !!this.query.trim());
    this.sections.show(entries, this.query, !!ranks);
  }

  private paint(): void {
    for (const row of this.stale) this.paintRow(row);
    this.stale.clear();
    this.compounds.paint();
    if (this.unbuilt.size <= FIRST_ROWS) this.build([...this.unbuilt]);
    else if (!this.builder) this.startBuilding();
    if (!this.isLayoutStale) return;
    this.layOut();
    this.events.layout();
  }

  private startBuilding(): void {
    // The budget is for real work, so it goes by real time.
    const nowMs = (): number => systemClock.now() * 1000;
    const { port1, port2 } = (this.builder = new MessageChannel());
    port1.onmessage = ({ data: askedAt }): void => {
      const now = nowMs();
      const deadline = now + Math.min(LONGEST_TASK_MS, Math.max(SHORTEST_TASK_MS, now - askedAt));
      for (const row of this.unbuilt) {
        this.build([row]);
        if (nowMs() > deadline) return port2.postMessage(nowMs());
      }
      this.stopBuilding();
    };
    port2.postMessage(nowMs());
  }

  private stopBuilding(): void {
    this.builder?.port1.close();
    this.builder = undefined;
  }
}
