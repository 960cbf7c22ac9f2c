import type { Connection } from '../../network/index.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { Automation, Timeline } from '../../time/index.js';
import { onStored, readStored, writeStored } from './storage.js';

const KEY = 'parasync-automation';

/** Automation that the hub plays, whose lanes this browser keeps and its tabs share. */
export function keptAutomation(registry: ParametersRegistry, { clock }: Connection): Automation {
  const automation = new Automation(registry, { timeline: new Timeline({ clock }) });
  let known = '';
  const attempt = (step: () => void) => (): void => {
    try {
      step();
    } catch (error) {
      registry.report(error);
    }
  };
  const load = attempt(() => {
    const text = readStored(KEY);
    try {
      known = text ?? '';
      if (text) automation.load(text);
    } finally {
      // What cannot be read stays in the storage until a lane changes.
      known = JSON.stringify(automation);
    }
  });
  const save = attempt(() => {
    if (known !== (known = JSON.stringify(automation))) writeStored(KEY, known);
  });
  load();
  onStored(KEY, load);
  automation.changes$.subscribe(save);
  // A take that is still running joins its lane when it ends.
  window.addEventListener('pagehide', () => automation.stop());
  return automation;
}
