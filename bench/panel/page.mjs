// Runs in the browser: from a plain list of 5,000 parameters to the frame that shows them.
import { Pane } from 'tweakpane';
import { ParametersRegistry } from '../../dist/index.js';
import { definePanel } from '../../dist/ui/index.js';

const GROUPS = Array.from({ length: 100 }, (_, i) => `voice${i}`);
const IDS = Array.from({ length: 50 }, (_, i) => `level${i}`);

const openers = {
  async parasync() {
    const registry = new ParametersRegistry();
    for (const group of GROUPS)
      for (const id of IDS) registry.create(`synth/${group}`, id, { type: 'number', min: 0, max: 100, default: 25 });
    definePanel();
    await document.body.appendChild(Object.assign(document.createElement('parasync-panel'), { scope: registry }))
      .updateComplete;
  },
  Tweakpane() {
    const pane = new Pane({ container: document.body });
    for (const title of GROUPS) {
      const folder = pane.addFolder({ title });
      for (const id of IDS) folder.addBinding({ [id]: 25 }, id, { min: 0, max: 100 });
    }
  },
};

const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

window.measure = async (name) => {
  const start = performance.now();
  await openers[name]();
  await painted();
  await painted();
  const open = performance.now() - start;
  const frames = [];
  for (let i = 0; i < 120; i++) {
    const before = performance.now();
    scrollBy(0, 40);
    await new Promise(requestAnimationFrame);
    frames.push(performance.now() - before);
  }
  // The panel builds the controls that are out of view in later frames.
  const { shadowRoot } = document.querySelector('parasync-panel') ?? {};
  while (shadowRoot?.querySelector('.row:empty')) await painted();
  return { open, frames, complete: shadowRoot ? performance.now() - start : open };
};
