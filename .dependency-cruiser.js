import { readFileSync } from 'node:fs';

/**
 * The folders of src/, from the top. Each imports only from the rows below it, and so not from its neighbours in a row.
 * - `core`: loads no package but rxjs, immer and uuid.
 * - `integration`: reaches the rest of the package only through its public entry points, and src/integration.
 * - `node`: may use Node's modules. Everything else runs in browsers too.
 */
// prettier-ignore
const LAYERS = [
  { cli: 'node' },
  { browser: '' },
  { frameworks: 'integration' },
  { ui: '' },
  { midi: 'integration', osc: 'integration node', plugins: 'integration', ardour: 'integration' },
  { integration: 'integration' },
  { 'network/hub': 'node', 'adapters/node': 'node' },
  { 'network/stores': 'node' },
  { 'network/index.ts': '' },
  { 'network/local': '' },
  { 'network/host': '', 'network/client': '' },
  { 'network/protocol': '' },
  { realtime: '', adapters: '' },
  { modulation: 'core' },
  { time: 'core' },
  ...['index.ts', 'state', 'registry', 'synapse', 'types', 'display', 'arithmetic', 'decoding', 'clock', 'data', 'errors'].map((name) => ({ [name]: 'core' })),
];
/** None of these imports another, whatever their rows. */
const APART = ['network', 'realtime', 'adapters'];

const { exports } = JSON.parse(readFileSync(new URL('package.json', import.meta.url), 'utf8'));
const entryPoints = Object.values(exports)
  .filter((file) => file.endsWith('.js'))
  .map((file) => `^${file.replace('./dist', 'src').replace(/js$/, 'ts')}$`);
const folders = LAYERS.flatMap((row, depth) => Object.entries(row).map(([name, kind]) => ({ name, kind, depth })));
/** A folder's files, without those of a folder inside it that has a row of its own. */
const filesOf = ({ name }) => {
  const inner = folders
    .filter((other) => other.name.startsWith(`${name}/`))
    .map((other) => `(?!${other.name.slice(name.length)})`);
  return `^src/${name}${inner.join('')}(/|$)`;
};
const ofKind = (kind) => folders.filter((folder) => folder.kind.includes(kind)).map(filesOf);
const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const browserFiles = ['^src/cli/page/', ...folders.filter(({ kind }) => !kind.includes('node')).map(filesOf)];

export default {
  forbidden: [
    rule('no-circles', {}, { circular: true }),
    rule('in-the-table', { path: '^src/', pathNot: folders.map(filesOf) }, {}),
    ...folders.flatMap((folder) => {
      const notBelow = folders.filter((other) => other !== folder && other.depth <= folder.depth);
      return notBelow.length
        ? rule('imports-point-down', { path: filesOf(folder) }, { path: notBelow.map(filesOf) })
        : [];
    }),
    rule(
      'imports-point-down',
      { path: `^src/(${APART.join('|')})/` },
      { path: `^src/(${APART.join('|')})/`, pathNot: '^src/$1/' },
    ),
    ...ofKind('integration').map((path) =>
      rule(
        'public-entry-points-only',
        { path },
        { path: '^src/', pathNot: [path, '^src/integration/', ...entryPoints] },
      ),
    ),
    rule('through-the-face', { pathNot: '^src/synapse/' }, { path: '^src/synapse/', pathNot: '^src/synapse/index.ts' }),
    rule('small-core', { path: ofKind('core') }, { pathNot: ['^src/', '^node_modules/(rxjs|immer|uuid)/'] }),
    rule('no-node-here', { path: browserFiles }, { dependencyTypes: ['core'] }),
    // In a browser bundle `ws` resolves to an empty stand-in, which these two sockets know.
    rule(
      'no-node-here',
      { path: browserFiles, pathNot: '^src/(network/client|ardour)/socket' },
      { path: ['^node_modules/(ws|ioredis)/'] },
    ),
    rule('no-node-here', { path: browserFiles }, { path: ofKind('node'), pathNot: '^src/cli/page/' }),
  ],
  options: {
    tsPreCompilationDeps: true,
    preserveSymlinks: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
