import type { Fault } from '../protocol/messages.js';
import type { PlannedWrite } from '../protocol/plans.js';
import type { Rights } from './rights.js';

const MAX_CLIENTS = 10_000;
const KEPT_REFUSALS = 16;

/** What the hub remembers of a client from one connection to the next. */
export class KnownClient {
  /** The last message that has been applied. The client sends only later ones again. */
  applied: number | undefined;
  /** The latest refusals, in case the connection was lost before the client heard them. */
  readonly refusals: { readonly seq: number; readonly path: string; readonly fault: Fault }[] = [];
  /** The entries that the hub runs for it, by its own ids. */
  readonly plans = new Map<number, PlannedWrite>();
  /** For a named user, the rights under which its entries were planned. */
  rights: Rights | undefined;
  /** Ends its present connection. */
  disconnect: (() => void) | undefined;

  noteRefusal(seq: number, path: string, fault: Fault): void {
    if (this.refusals.push({ seq, path, fault }) > KEPT_REFUSALS) this.refusals.shift();
  }
}

/** The clients that connected last, by the id that each chose. One that is forgotten sends its last writes again. */
export class KnownClients {
  private readonly byId = new Map<string, KnownClient>();

  /** A connection that the client has given up may still deliver writes, so it is ended here. */
  admit(id: string | undefined): KnownClient {
    if (id === undefined) return new KnownClient();
    const client = this.byId.get(id) ?? new KnownClient();
    client.disconnect?.();
    this.byId.delete(id);
    this.byId.set(id, client);
    if (this.byId.size > MAX_CLIENTS) this.byId.delete(this.byId.keys().next().value!);
    return client;
  }
}
