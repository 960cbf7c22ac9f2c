import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/parameter.js';
import { firer } from '../protocol/firings.js';
import { Holds } from '../protocol/holds.js';
import type { RoomEvent } from './stores/store.js';

const SILENT_BEATS = 3;

/**
 * Triggers and gestures between the hubs of a room. A hub repeats its gestures at each heartbeat, so that those of one
 * that was killed end by themselves.
 */
export class Neighbours {
  private readonly heldHere = new Set<string>();
  private readonly heldThere = new Map<string, { readonly holds: Holds; readonly lastHeard: Map<string, number> }>();
  private beats = 0;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly origin: unknown,
    private readonly announce: (event: RoomEvent) => void,
  ) {}

  noteFiring(path: string, origin: unknown): void {
    if (origin !== this.origin) this.announce({ path, fired: 1 });
  }

  noteGestures({ path, gestures }: Parameter): void {
    const held = gestures.some(({ origin }) => origin !== this.origin);
    if (held === this.heldHere.has(path)) return;
    this.heldHere[held ? 'add' : 'delete'](path);
    this.announce({ path, held });
  }

  apply(events: readonly RoomEvent[], hub: string): void {
    const fire = firer(this.origin);
    for (const { path, fired, held } of events) {
      const parameter = this.registry.has(path) ? this.registry.get(path) : undefined;
      if (parameter && fired) fire(parameter, fired);
      if (held === undefined) continue;
      const neighbour = this.heldThere.get(hub) ?? { holds: new Holds(this.origin), lastHeard: new Map() };
      this.heldThere.set(hub, neighbour);
      neighbour.holds.set(path, parameter, held);
      neighbour.lastHeard.set(path, this.beats);
    }
  }

  beat(): void {
    this.beats++;
    for (const path of this.heldHere) {
      if (this.registry.has(path)) this.announce({ path, held: true });
      else this.heldHere.delete(path);
    }
    for (const [hub, { holds, lastHeard }] of this.heldThere) {
      for (const [path, beat] of lastHeard)
        if (this.beats - beat > SILENT_BEATS && lastHeard.delete(path)) holds.set(path, undefined, false);
      if (!lastHeard.size) this.heldThere.delete(hub);
    }
  }

  close(): void {
    for (const { holds } of this.heldThere.values()) holds.endAll();
  }
}
