import { v4 as uuid } from 'uuid';
import type { ParametersRegistry } from '../../registry/registry.js';
import { watchScope } from '../../state/scope.js';
import type { Parameter } from '../../synapse/parameter.js';
import { SMALL_BYTES, toLists, tooLarge } from '../protocol/frames.js';
import type { Update } from '../protocol/messages.js';
import { Backlog, GONE, METADATA, NEW, SPEC, VALUE } from './backlog.js';
import { Copies } from './copies.js';
import type { Room } from './room.js';
import type { Feed } from './feed.js';

export type Access = 'write' | 'read' | undefined;

export interface SwitchboardOptions {
  authorize(token: string | undefined): Access;
  /** Runs a function once this tick's writes have been made. */
  schedule(deliver: () => void): void;
  readonly room?: Room;
}

/** Notes every change to the hub's registry, and has the feeds pass it on once a tick. It knows no socket and no timer. */
export class Switchboard {
  /** Tells clients whether they have come back to the same run of the same hub. */
  readonly id = uuid();
  /** The parameters that clients made. */
  readonly published = new WeakSet<Parameter>();
  readonly copies = new Copies();
  readonly feeds = new Set<Feed>();
  private readonly tick = new Backlog();
  private readonly stops = new Map<unknown, () => void>();
  private isScheduled = false;

  constructor(
    readonly registry: ParametersRegistry,
    readonly options: SwitchboardOptions,
  ) {
    this.stops.set(
      this,
      watchScope(registry, (parameter) => this.follow(parameter)),
    );
  }

  wake(): void {
    if (this.isScheduled) return;
    this.isScheduled = true;
    this.options.schedule(() => {
      this.isScheduled = false;
      this.deliver();
    });
  }

  deliver(): void {
    const shared = new Map<string, string[]>();
    for (const feed of this.feeds) feed.deliver(this.tick, shared);
    this.tick.marks.clear();
  }

  toLists(updates: readonly Update[]): string[] {
    return toLists(updates, (path) => this.registry.report(tooLarge(path)), SMALL_BYTES);
  }

  close(): void {
    this.deliver();
    this.feeds.clear();
    for (const stop of this.stops.values()) stop();
    this.stops.clear();
  }

  private follow(parameter: Parameter): void {
    const { path } = parameter;
    const ages = this.copies.track(parameter);
    const mark = (what: number): void => {
      if (what === METADATA) ages.copyMetadata = this.copies.tick();
      else ages.copyValue = this.copies.tick();
      if (!this.feeds.size) return;
      this.tick.mark(path, what);
      this.wake();
    };
    const tell = (note: (feed: Feed) => void): void => {
      this.feeds.forEach(note);
      if (this.feeds.size) this.wake();
    };
    const noteGestures = (): void => tell((feed) => feed.noteGestures(path));
    mark(NEW);
    if (parameter.gestures.length) noteGestures();
    const stop = parameter.observe({
      value: (value, origin) => (value === undefined ? tell((feed) => feed.noteFiring(path, origin)) : mark(VALUE)),
      spec: () => mark(SPEC),
      metadata: () => mark(METADATA),
      gestures: noteGestures,
      dispose: () => {
        this.stops.delete(parameter);
        mark(GONE);
        tell((feed) => feed.noteDisposal(path));
      },
    });
    this.stops.set(parameter, stop);
  }
}
