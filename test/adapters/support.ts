import { loadTomlMap, loadVstXml } from '../../src/adapters/index.js';
import { setUp } from '../support/helpers.js';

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
