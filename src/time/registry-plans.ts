import type { LiveParameter } from '../synapse/index.js';
import { observePlans, type PlanListener } from './plan.js';

const byRegistry = /* @__PURE__ */ new WeakMap<object, Set<PlanListener>>();
let isObserving = false;

/** Hears the plans of one registry's parameters, so that an entry costs no more in a process with many hubs or clients. */
export function observePlansIn(registry: object, listener: PlanListener): () => void {
  if (!isObserving)
    observePlans((entry, event) => {
      for (const one of byRegistry.get((entry.plan.parameter as LiveParameter).maker.registry) ?? []) one(entry, event);
    });
  isObserving = true;
  const listeners = byRegistry.get(registry) ?? new Set();
  byRegistry.set(registry, listeners.add(listener));
  return (): void => void listeners.delete(listener);
}
