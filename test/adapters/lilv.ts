import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { loadFile } from '../../src/adapters/node/index.js';
import { applyPreset } from '../../src/index.js';
import { folderWith, setUp } from '../support/helpers.js';

/** lv2info prints floats with six decimals. */
const isNear = (ours, theirs) => Math.abs(ours - theirs) <= 1e-6 * Math.max(1, Math.abs(theirs));

function differencesOf(parameter, text) {
  const field = (name) => text.match(new RegExp(`\\t${name}: +(.*)`))?.[1];
  const has = (name) => new RegExp(`#${name}$`, 'm').test(text);
  const rate = has('sampleRate') ? 48_000 : 1;
  const [min, max, initial] = ['Minimum', 'Maximum', 'Default'].map((name) => Number(field(name)));
  const points = [...text.matchAll(/\t\t\t(\S+) = "(.*)"/g)].map(([, value, label]) => ({ value: +value, label }));
  const { id, spec, metadata, value } = parameter;
  const isOutput = has('OutputPort');
  const checks: any = {
    symbol: id === field('Symbol'),
    name: metadata.label === (field('Name')?.trim() || id),
    direction: (spec.role === 'output') === isOutput,
    hidden:
      !!metadata.hidden ===
      (has('notOnGUI') || (!isOutput && /Designation: .*(#freeWheeling|#enabled|#sampleRate|time#\w+)$/m.test(text))),
  };
  const names = (list) => points.every((a) => list.some((b) => isNear(b.value, a.value) && b.label === a.label.trim()));
  if (has('trigger') && !isOutput) checks.type = spec.type === 'void';
  else if (has('toggled')) checks.default = value === initial > 0;
  else if (has('enumeration') && points.length) {
    checks.choices = names(spec.values.map((value, i) => ({ value, label: metadata.format.texts[i] })));
    checks.default = Number.isNaN(initial) || isNear(value, initial);
  } else {
    checks.minimum = Number.isNaN(min) || isNear(spec.min / rate, min);
    checks.maximum = Number.isNaN(max) || isNear(spec.max / rate, max);
    checks.default = Number.isNaN(initial) || isNear(value, initial) || isNear(value / rate, initial);
    checks.scale = ((spec.scale ?? 'linear') !== 'linear') === has('logarithmic');
    checks.marks = names(metadata.marks ?? []);
  }
  return Object.keys(checks).filter((name) => !checks[name]);
}

/** Loads each plug-in of an installed bundle, and holds its ports and presets against what lv2info prints. */
export async function compareWithLilv(bundle) {
  const env = { ...process.env, LV2_PATH: folderWith() };
  symlinkSync(bundle, join(env.LV2_PATH, basename(bundle)));
  const run = (command, ...args) =>
    execFileSync(command, args, { env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'], maxBuffer: 2 ** 26 });
  const result = { plugins: 0, ports: 0, presets: 0, differences: [] as string[] };
  for (const uri of run('lv2ls').split('\n').filter(Boolean)) {
    const [head, ...rest] = run('lv2info', uri).split('\n\tPort ');
    const ports = rest.filter((text) => text.includes('#ControlPort'));
    const set: any = await loadFile(setUp().registry, bundle, { plugin: uri });
    const note = (what) => result.differences.push(`${uri} ${what}`);
    if ([...set].filter(({ metadata }) => !metadata.property).length !== ports.length) note('number of ports');
    for (const text of ports) {
      const parameter = set.at(parseInt(text));
      const isWarnedOf = set.warnings.some(({ message }) => message.includes(`port "${parameter.id}"`));
      for (const what of differencesOf(parameter, text))
        note(`${parameter.id}: ${what}${isWarnedOf ? ' (warned)' : ''}`);
    }
    const presets = (head.split('Presets:')[1] ?? '')
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
    if (`${presets.sort()}` !== `${set.presets.map(({ name }) => name).sort()}`) note('presets');
    for (const preset of set.presets) if (applyPreset(set, preset).unknown.length) note(`preset ${preset.name}`);
    result.plugins++;
    result.ports += ports.length;
    result.presets += presets.length;
  }
  return result;
}
