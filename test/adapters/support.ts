import { join } from 'node:path';
import { loadTomlMap, loadVstXml } from '../../src/adapters/index.js';
import { folderWith, setUp } from '../support/helpers.js';

export const structure = (body) => `<VSTParametersStructure>\n${body}\n</VSTParametersStructure>`;

export const vstxml = (body, options = {}): any =>
  loadVstXml(setUp().registry, structure(body), { namespace: 'fx', ...options });

export const parameterTable = (keys) => `[[plugin.module.submodule.parameter]]\n${keys}\n`;

/** A map whose parameters have these keys, and the indices 0, 1, 2 and so on. */
export const mapText = (parameters, tables = '') =>
  `[plugin]\n${tables}\n[[plugin.module]]\nname = "M"\n[[plugin.module.submodule]]\nname = "S"\n` +
  parameters.map((keys, index) => parameterTable(`index = ${index}\n${keys}`)).join('');

export const toml = (text, options = {}): any => loadTomlMap(setUp().registry, text, { namespace: 'fx', ...options });

export const facts = (set) =>
  [...set].map((p) => ({ index: set.indexOf(p), path: p.path, spec: p.spec, metadata: p.metadata }));

export const paths = (set) => [...set].map(({ path }) => path);

export const textsAt = (parameter, ...positions) => positions.map((x) => (parameter.setNormalized(x), parameter.text));

export const PREFIXES = Object.entries({
  lv2: 'http://lv2plug.in/ns/lv2core#',
  atom: 'http://lv2plug.in/ns/ext/atom#',
  patch: 'http://lv2plug.in/ns/ext/patch#',
  state: 'http://lv2plug.in/ns/ext/state#',
  time: 'http://lv2plug.in/ns/ext/time#',
  pp: 'http://lv2plug.in/ns/ext/port-props#',
  pg: 'http://lv2plug.in/ns/ext/port-groups#',
  pset: 'http://lv2plug.in/ns/ext/presets#',
  units: 'http://lv2plug.in/ns/extensions/units#',
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  doap: 'http://usefulinc.com/ns/doap#',
})
  .map(([name, iri]) => `@prefix ${name}: <${iri}> . `)
  .join('');

export const port = (index, symbol, more = '') =>
  `[ a lv2:ControlPort; lv2:index ${index}; lv2:symbol "${symbol}"; ${more} ]`;

export const plugin = (ports, uri = 'urn:fx') =>
  `${PREFIXES}\n<${uri}> a lv2:Plugin; lv2:port\n${ports.join(',\n')} .\n`;

/** The path of a new Fx.lv2 with these files. */
export const bundleWith = (files) =>
  join(folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`Fx.lv2/${name}`, text]))), 'Fx.lv2');
