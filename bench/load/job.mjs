import { parseXml } from '@rgrove/parse-xml';
import { parse } from 'smol-toml';
import { loadTomlMap, loadVstXml } from '../../dist/adapters/index.js';
import { ParametersRegistry } from '../../dist/index.js';
import { time } from '../harness.mjs';

const [format, count, who] = process.argv.slice(2);

/** Groups of 50, with one switch and one list of states in every ten parameters. */
function groups(open, line, close) {
  const group = (g) => [open(g), ...Array.from({ length: 50 }, (_, i) => line(g * 50 + i)), close].join('\n');
  return Array.from({ length: count / 50 }, (_, g) => group(g)).join('\n');
}

const formats = {
  vstxml: {
    text: () =>
      `<VSTParametersStructure><ValueType name="Wave"><Entry name="Sine"/><Entry name="Saw"/></ValueType>${groups(
        (g) => `<Group name="Voice ${g}">`,
        (i) =>
          `<Param id="${i}" name="Level ${i}" shortName="L${i}" ${['type="switch"', 'type="Wave"'][i % 10] ?? 'label="dB"'}/>`,
        '</Group>',
      )}</VSTParametersStructure>`,
    parser: parseXml,
    load: loadVstXml,
  },
  toml: {
    text: () =>
      `[plugin]\nname = "P"\n[[plugin.module]]\nname = "M"\n${groups(
        (g) => `[[plugin.module.submodule]]\nname = "Voice ${g}"`,
        (i) =>
          `[[plugin.module.submodule.parameter]]\nindex = ${i}\nname = "Level ${i}"\n${['isToggle = true', 'valueTexts = ["Sine", "Saw"]'][i % 10] ?? 'unit = "dB"'}`,
        '',
      )}`,
    parser: parse,
    load: loadTomlMap,
  },
};

const { text, parser, load } = formats[format];
const source = Buffer.from(text()).toString();
function loadAll() {
  if (load(new ParametersRegistry(), source, { namespace: 'bench' }).size !== +count)
    throw new Error('parameters are missing');
}
const round = who === 'parser' ? () => parser(source) : loadAll;
console.log(JSON.stringify({ figure: time(count, round, Math.max(6, 150_000 / count)) }));
