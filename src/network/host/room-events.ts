import type { ParametersRegistry } from '../../registry/registry.js';
import type { Parameter } from '../../synapse/index.js';
import type { StoredValue } from '../../types/domain.js';
import { firer } from '../protocol/firings.js';
import { SILENT_BEATS } from '../protocol/heartbeat.js';
import { PeerGestures } from '../protocol/peer-gestures.js';
import type { RoomEvent } from '../protocol/room-event.js';

/**
 * Triggers and gestures between the hubs of a room. A hub repeats its gestures at each heartbeat, so that those of one
 * that was killed end by themselves.
 */
export class RoomEvents {
  private readonly heldHere = new Set<string>();
  private readonly heldThere = new Map<
    string,
    { readonly gestures: PeerGestures; readonly lastHeard: Map<string, number> }
  >();
  private beats = 0;

  constructor(
    private readonly registry: ParametersRegistry,
    private readonly origin: unknown,
    private readonly announce: (event: RoomEvent) => void,
  ) {}

  noteFiring(path: string, origin: unknown, event: StoredValue | undefined): void {
    if (origin !== this.origin) this.announce({ path, fired: 1, event });
  }

  noteGestures({ path, gestures }: Parameter): void {
    const held = gestures.some(({ origin }) => origin !== this.origin);
    if (held === this.heldHere.has(path)) return;
    this.heldHere[held ? 'add' : 'delete'](path);
    this.announce({ path, held });
  }

  apply(events: readonly RoomEvent[], hub: string): void {
    const fire = firer(this.origin);
    for (const { path, fired, event, held } of events) {
      const parameter = this.registry.has(path) ? this.registry.get(path) : undefined;
      if (parameter && fired) fire(parameter, fired, event);
      if (held === undefined) continue;
      const other = this.heldThere.get(hub) ?? { gestures: new PeerGestures(this.origin), lastHeard: new Map() };
      this.heldThere.set(hub, other);
      other.gestures.set(path, parameter, held);
      other.lastHeard.set(path, this.beats);
    }
  }

  beat(): void {
    this.beats++;
    for (const path of this.heldHere) {
      if (this.registry.has(path)) this.announce({ path, held: true });
      else this.heldHere.delete(path);
    }
    for (const [hub, { gestures, lastHeard }] of this.heldThere) {
      for (const [path, beat] of lastHeard)
        if (this.beats - beat > SILENT_BEATS && lastHeard.delete(path)) gestures.set(path, undefined, false);
      if (!lastHeard.size) this.heldThere.delete(hub);
    }
  }

  close(): void {
    for (const { gestures } of this.heldThere.values()) gestures.endAll();
  }
}
