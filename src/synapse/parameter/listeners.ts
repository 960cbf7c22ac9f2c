import { noteNewListener } from '../change/batch.js';
import type { ParameterObserver } from './parameter.js';
import type { Listener, Member, ValueListener } from './synapse.js';

export function ignore(): void {}

/** Makes a listener harmless to the changes that are already on their way to it. */
function silence(listener: Listener): void {
  listener.onValue = ignore;
  listener.observer = listener.previous = listener.next = undefined;
}

function removeListener(listener: Listener): void {
  const { owner, previous, next } = listener;
  if (!previous) return;
  if (listener === owner.firstListener) owner.firstListener = next;
  else previous.next = next;
  const successor = next ?? owner.firstListener;
  if (successor) successor.previous = previous;
  owner.synapse.forgetAudience();
  silence(listener);
}

/** Returns the function that ends the subscription. */
export function addListener(owner: Member, onValue: ValueListener, observer?: ParameterObserver): () => void {
  const first = owner.firstListener;
  const listener: Listener = { owner, onValue, observer, previous: first?.previous, next: undefined };
  if (first) first.previous = first.previous!.next = listener;
  else owner.firstListener = listener.previous = listener;
  owner.synapse.forgetAudience();
  noteNewListener(listener);
  return (): void => removeListener(listener);
}

/** Ends every subscription of a disposed parameter, telling those who asked. */
export function dismissListeners(owner: Member): void {
  for (let listener; (listener = owner.firstListener);) {
    const { observer } = listener;
    removeListener(listener);
    try {
      observer?.dispose?.();
    } catch (error) {
      owner.maker.registry.report(error);
    }
  }
}
