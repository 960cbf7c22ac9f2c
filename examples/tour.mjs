// Loads the example instrument, binds a knob to its cutoff, and moves it.
import { ParametersRegistry } from 'parasync';
import { loadFile } from 'parasync/adapters/node';

const registry = new ParametersRegistry();
const synth = await loadFile(registry, new URL('synth.vstxml', import.meta.url));

let heading;
for (const parameter of synth) {
  const { group, label } = parameter.metadata;
  if (group.join(' / ') !== heading) console.log((heading = group.join(' / ')));
  console.log(`  ${label.padEnd(14)}${parameter.text}`);
}

const knob = registry.createSuper('desk', 'knob1');
knob.bindFrom(synth.get('Filter/Cutoff'));
console.log(`\n${knob.path} is now "${knob.metadata.label}"`);

registry.changes$.subscribe(({ parameter }) => console.log(`  ${parameter.path} → ${parameter.text}`));
knob.setNormalized(0.75);
knob.nudge(-5);
