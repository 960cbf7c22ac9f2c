import { fail, ParasyncError } from '../../errors/error.js';
import { batch } from '../../synapse/index.js';
import { faultOf, staleWrite, type ClientMessage } from '../protocol/messages.js';
import { idAt } from '../protocol/plans.js';
import type { Writer } from './client-write.js';
import type { HostedPlans } from './hosted-plans.js';
import type { KnownClient } from './known-clients.js';

/** A client that provokes refusals of plans and does not read them is dropped at this many. */
const MAX_UNREAD = 2_000_000;

/** Applies a client's `plans` message, and returns how much work it was. */
export function applyPlans(
  plans: HostedPlans,
  writer: Writer,
  client: KnownClient,
  isReadOnly: boolean,
  { ends = [], groups = [] }: Extract<ClientMessage, { type: 'plans' }>,
): number {
  const { feed, hosted } = writer;
  const planFeed = feed.plans!;
  if (planFeed.unreadCount > MAX_UNREAD) throw new ParasyncError('LIMIT_EXCEEDED', 'Too many refusals are unread.');
  if (groups.some(({ id }) => id >= 0))
    throw new ParasyncError('PROTOCOL', "The ids of a client's entries are negative.");
  const { rights } = client;
  let work = ends.length;
  hosted.clock.during(undefined, () =>
    batch(() => {
      for (const [id, outcome] of ends) {
        const entry = plans.find(client, id);
        if (entry && (id < 0 || (rights?.mayWrite(entry.plan.parameter) ?? !isReadOnly)))
          entry.plan.cancel(entry, outcome);
        else if (entry) planFeed.resend(entry);
      }
      for (const group of groups) {
        // The client's clock is ahead. Until a ramp starts its target is not stored, which a `flush` after it promises.
        const early = group.begun ? group.at - plans.clock.now() : 0;
        if (early > 0) Object.assign(group, { at: group.at - early, seconds: group.seconds + early });
        work += group.to.length;
        group.to.forEach(([path], place) => {
          const target = hosted.parameters.get(path);
          try {
            if (rights && !rights.mayWrite(target?.parameter)) throw rights.refusal(path);
            if (!target?.isCurrentFor(client, writer.generation, true))
              throw new ParasyncError(
                'INCOMPATIBLE_BINDING',
                staleWrite(path, 'went, was reassigned or changed its type'),
              );
            if (isReadOnly) fail('UNAUTHORIZED', { path }, 'this token may not write it.');
            plans.add(client, target.parameter, group, place);
          } catch (error) {
            planFeed.refuse(idAt(group, place), faultOf(error));
            if (target) feed.resendValue(path);
          }
        });
      }
    }),
  );
  return work;
}
