import type { Fault } from '../protocol/messages.js';
import { ENTRIES_AT_ONCE, toGroups, type PlanEnd, type PlannedWrite } from '../protocol/plans.js';
import type { HostedPlans } from './hosted-plans.js';
import type { KnownClient } from './known-clients.js';

/** What one client has yet to hear of the hub's plans. Ends go before the tick's values, and new entries after them. */
export class PlanFeed {
  private readonly unsent = new Set<PlannedWrite>();
  private ends: PlanEnd[] = [];
  private refusal: Fault | undefined;
  private owesOwn = true;

  constructor(
    private readonly plans: HostedPlans,
    private readonly client: KnownClient,
    private readonly receives: (path: string) => boolean,
    private readonly send: (frame: string) => void,
  ) {
    for (const entry of plans.entries.values()) this.note(entry, 'added', false);
  }

  note(entry: PlannedWrite, event: 'added' | 'ended', isCongested: boolean): void {
    const { plans, unsent } = this;
    const { outcome, plan } = entry;
    const id = plans.idFor(this.client, entry);
    if (id > 0 && !(plans.isSent(entry) && this.receives(plan.parameter.path))) return;
    if (event === 'added') return void (id > 0 && unsent.add(entry));
    // A value that is over is sent as a value. A firing has no other way, but is not kept for a client that lags.
    if (outcome === 'finished') return void ((isCongested || !plan.domain.fires) && unsent.delete(entry));
    if (!unsent.delete(entry)) this.ends.push([id, outcome!]);
  }

  /** Gives the client back an entry that it had no right to end. */
  resend(entry: PlannedWrite): void {
    if (this.plans.isSent(entry) && this.receives(entry.plan.parameter.path)) this.unsent.add(entry);
  }

  /** These paths have come into the client's view, or left it. */
  noteView(paths: ReadonlySet<string>): void {
    for (const entry of this.plans.entries.values()) {
      if (!paths.has(entry.plan.parameter.path)) continue;
      this.unsent.delete(entry);
      this.note(entry, 'added', false);
    }
    for (const entry of this.unsent) if (!this.receives(entry.plan.parameter.path)) this.unsent.delete(entry);
    if (this.refusal) this.refusal = { code: this.refusal.code, message: 'The hub refused a plan.' };
  }

  refuse(id: number, fault: Fault): void {
    this.ends.push([id, 'cancelled']);
    this.refusal ??= fault;
  }

  get unreadCount(): number {
    return this.ends.length;
  }

  sendEnds(): void {
    const { ends, refusal: refused } = this;
    if (this.owesOwn && this.client.plans.size) this.say({ own: [...this.client.plans.keys()] });
    this.owesOwn = false;
    if (!ends.length) return;
    [this.ends, this.refusal] = [[], undefined];
    for (let i = 0; i < ends.length; i += 10_000)
      this.say({ ends: ends.slice(i, i + 10_000), refused: i ? undefined : refused });
  }

  sendEntries(): void {
    if (!this.unsent.size) return;
    const entries = [...this.unsent];
    this.unsent.clear();
    const idOf = (entry: PlannedWrite): number => this.plans.idFor(this.client, entry);
    for (let i = 0; i < entries.length; i += ENTRIES_AT_ONCE)
      this.say({ groups: toGroups(entries.slice(i, i + ENTRIES_AT_ONCE), idOf, this.plans.clock.now()) });
  }

  private say(fields: object): void {
    this.send(JSON.stringify({ type: 'plans', ...fields }));
  }
}
