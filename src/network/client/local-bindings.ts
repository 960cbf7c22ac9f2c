// Shared parameters that are bound only here have to be brought together on the hub. Sending the value would let two
// clients trade stale ones for ever, so the hub is asked to copy whatever the one that changed holds by then.
import { changedKeys, sameJson } from '../../data/json.js';
import { groupOf } from '../../synapse/index.js';
import { fieldOf } from '../protocol/metadata-keys.js';
import type { Entry } from './entry.js';
import type { Tracker } from './tracker.js';

type Copy = 'copyValue' | 'copyMetadata';

function agreesWithHub(entry: Entry, copy: Copy): boolean {
  const [here, there] = [entry.lastSeen!, entry.hubState!];
  if (copy === 'copyMetadata')
    return changedKeys(here.metadata, there.metadata).every((key) => entry.isPending(fieldOf(key)));
  return here.value === there.value && (!there.isSuper || !here.isSuper || sameJson(here.spec, there.spec));
}

/** `changed` has just taken the hub's state, in the hub's order. Of several that are bound together, the last leads. */
export function alignPartners(
  { entries, outbox }: Tracker,
  changed: ReadonlySet<Entry>,
  copy: Copy,
  isReadOnly: boolean,
): void {
  let leaders: Map<object, Entry> | undefined;
  for (const entry of changed)
    if (entry.parameter?.isBound) (leaders ??= new Map()).set(groupOf(entry.parameter), entry);
  for (const leader of leaders?.values() ?? []) {
    for (const entry of entries.carrying(leader.parameter!)) {
      if (entry === leader || !entry.hubState || entry.isPending('create')) continue;
      if (copy === 'copyValue') entry.noteValue();
      else entry.noteMetadata();
      // A copy that is under way may come from an older leader, so the hub's state proves nothing until it is confirmed.
      if (isReadOnly || (!entry.isPending(copy) && agreesWithHub(entry, copy))) continue;
      entry.leaders = { ...entry.leaders, [copy]: leader.path };
      outbox.add(entry, copy);
    }
  }
}
