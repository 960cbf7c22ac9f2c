import { SILENT_BEATS } from '../protocol/heartbeat.js';
import type { Peer } from '../protocol/people.js';

/** Together they keep a list of peers within one frame. */
const MAX_PEERS = 1000;
const MAX_HOLD_CHARACTERS = 500_000;

/** A client that has a name. */
export interface Attendee {
  readonly name: string;
  readonly holds: Iterable<string>;
}

function listOf(attendees: readonly Attendee[], shows: (path: string) => boolean): Peer[] {
  const listed = attendees.slice(0, MAX_PEERS);
  return listed.map(({ name, holds }) => {
    // Each has an equal share, so that nobody can crowd out the others.
    let room = MAX_HOLD_CHARACTERS / listed.length;
    return { name, holds: [...holds].filter((path) => shows(path) && (room -= path.length + 3) >= 0) };
  });
}

const everything = (): boolean => true;

/**
 * Who is connected under a name, here and at the other hubs of the room. A hub repeats its list at each heartbeat, so that
 * the people of one that was killed go by themselves.
 */
export class Presence {
  /** Changes whenever the list may have. */
  revision = 0;
  private readonly here = new Set<Attendee>();
  private readonly elsewhere = new Map<string, { readonly peers: readonly Peer[]; silentBeats: number }>();
  private announced = { revision: 0, json: '[]' };

  constructor(
    private readonly wake: () => void,
    private readonly tellRoom: ((peers: Peer[]) => void) | undefined,
  ) {}

  list(except?: Attendee, shows: (path: string) => boolean = everything): Peer[] {
    const others = [...this.elsewhere.values()].flatMap(({ peers }) => peers);
    return listOf([...[...this.here].filter((attendee) => attendee !== except), ...others], shows);
  }

  add(attendee: Attendee): void {
    this.here.add(attendee);
    this.noteChange();
  }

  remove(attendee: Attendee): void {
    if (!this.here.has(attendee)) return;
    this.noteChange();
    this.here.delete(attendee);
  }

  /** What somebody holds, or what the others may see of that, may have changed. */
  noteChange(): void {
    if (!this.here.size && !this.elsewhere.size) return;
    this.revision++;
    this.wake();
  }

  /** A hub that is heard for the first time has yet to learn who is here. */
  hear(hub: string, peers: readonly Peer[]): void {
    const known = this.elsewhere.get(hub);
    this.elsewhere.set(hub, { peers, silentBeats: 0 });
    if (!known && this.here.size) this.announce();
    if (JSON.stringify(known?.peers ?? []) !== JSON.stringify(peers)) this.noteChange();
  }

  announce(): void {
    this.tellRoom?.(listOf([...this.here], everything));
  }

  announceChange(): void {
    if (!this.tellRoom || this.announced.revision === this.revision) return;
    const json = JSON.stringify(listOf([...this.here], everything));
    if (json !== this.announced.json) this.announce();
    this.announced = { revision: this.revision, json };
  }

  beat(): void {
    if (this.here.size) this.announce();
    for (const [hub, other] of this.elsewhere) {
      if (++other.silentBeats <= SILENT_BEATS) continue;
      this.noteChange();
      this.elsewhere.delete(hub);
    }
  }

  close(): void {
    for (const attendee of this.here) this.remove(attendee);
    this.elsewhere.clear();
    this.announceChange();
  }
}
