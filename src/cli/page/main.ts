// The script of the page that `parasync serve` sends.
import { messageOf } from '../../errors/error.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { definePanel } from '../../ui/index.js';
import type { PanelElement } from '../../ui/panel/panel.js';
import { keptAutomation } from './automation.js';
import { Desk } from './desk.js';
import { acceptDrops } from './drop.js';
import { askBeforeLeaving } from './leaving.js';
import { findModulation } from './modulation.js';
import { offerMidi } from './midi.js';
import { signIn } from './sign-in.js';

definePanel();
const panel = document.createElement('parasync-panel') as PanelElement;
const report = (error: unknown): void => panel.notify(messageOf(error), 'alert');
const registry = new ParametersRegistry({ onError: report });

try {
  const connection = await signIn(registry, panel);
  askBeforeLeaving(connection);
  const roots = new Set(registry.list().map(({ path }) => path.split('/')[0]!));
  document.title = roots.size === 1 ? [...roots][0]! : 'parasync';
  const modulation = findModulation(registry, connection.clock);
  Object.assign(panel, {
    modulation,
    scope: registry,
    connection,
    automation: keptAutomation(registry, connection),
    heading: document.title,
  });
  acceptDrops(registry, panel);
  const desk = new Desk(registry, panel);
  offerMidi(registry, panel, desk);
  const { app } = document.body.dataset;
  if (app) await (await import(app)).default({ registry, connection, panel, modulation });
  desk.offer();
} catch (error) {
  report(error);
}
document.querySelector('main')!.append(panel);
