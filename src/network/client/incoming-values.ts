// The short way for the usual message, in which the hub only moves numbers that nothing here is bound to or has written.
// It does what `IncomingState` would do with that message.
import { presentDomainOf, receiveBatch, standsAlone, writeTogether } from '../../synapse/index.js';
import type { Pair } from '../protocol/pairs.js';
import { RemoteAnswers } from './answers.js';
import type { Entry } from './entry.js';
import type { Tracker } from './tracker.js';

function takesPlainly(entry: Entry | undefined, value: unknown): entry is Entry {
  if (entry?.parameter === undefined || entry.hubState === undefined || entry.pendingSeq.size !== 0) return false;
  if (entry.isRamping || presentDomainOf(entry.parameter).role === 'event') return false;
  return typeof value === 'number' && typeof entry.parameter.value === 'number' && standsAlone(entry.parameter);
}

/** Says whether the message was of that kind. If not, nothing has been done. */
export function takePlainValues(tracker: Tracker, pairs: readonly Pair[], isReadOnly: boolean): boolean {
  const { entries, origin } = tracker;
  const targets = new Array<Entry>(pairs.length);
  for (let i = 0; i < pairs.length; i++) {
    const entry = entries.get(pairs[i]![0]);
    if (!takesPlainly(entry, pairs[i]![1])) return false;
    targets[i] = entry;
  }
  const write = (): void => {
    for (let i = 0, age = 0; i < pairs.length; i++) {
      const pair = pairs[i]!;
      const entry = targets[i]!;
      if (pair.length === 3) age = pair[2]!;
      entry.age = age;
      entry.isDerived = entry.hasNewValue = false;
      entry.hubState!.value = pair[1];
      entry.lastSeen!.value = entry.parameter!.set(pair[1] as number, origin) as number;
    }
  };
  tracker.hear(new RemoteAnswers(entries, isReadOnly), (filter) => receiveBatch(write, filter, writeTogether));
  return true;
}
