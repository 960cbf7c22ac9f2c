import * as faust from '@grame/faustwasm/dist/esm-bundle/index.js';
import { ParametersRegistry, persist } from 'parasync';
import { MidiMap } from 'parasync/midi';
import { syncTabs } from 'parasync/network';
import { attachFaust } from 'parasync/plugins';
import { definePanel } from 'parasync/ui';
import source from './organ.dsp';

const compiler = new faust.FaustCompiler(new faust.LibFaust(await faust.instantiateFaustModule()));
const generator = await new faust.FaustMonoDspGenerator().compile(compiler, 'organ', source, '-ftz 2');
const context = new AudioContext();
const node = await generator.createNode(context);
node.connect(context.destination);
// A browser starts audio only after a click or a key.
for (const type of ['pointerdown', 'keydown']) addEventListener(type, () => context.resume(), true);

const registry = new ParametersRegistry();
const organ = attachFaust(registry, node, { namespace: 'organ' });
persist(organ, localStorage, 'organ');
await syncTabs(registry, 'organ');

const MIDI_KEY = 'organ.midi';

async function openMidi() {
  const access = await navigator.requestMIDIAccess();
  const map = new MidiMap(organ, access);
  const load = () => map.load(localStorage.getItem(MIDI_KEY) ?? { format: 1, mappings: [] });
  load();
  addEventListener('storage', ({ key }) => key === MIDI_KEY && load());
  map.mappings$.subscribe(({ length }) =>
    length ? localStorage.setItem(MIDI_KEY, JSON.stringify(map)) : localStorage.removeItem(MIDI_KEY),
  );
  return map;
}

definePanel();
const panel = Object.assign(document.querySelector('parasync-panel'), { scope: organ, midi: openMidi });
// With mappings from an earlier visit, the knobs work without a press of Learn.
if (localStorage.getItem(MIDI_KEY))
  openMidi().then(
    (map) => (panel.midi = map),
    (error) => panel.notify(`MIDI could not be started: ${error.message}`, 'alert'),
  );
