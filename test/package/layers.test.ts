import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect, folderWith } from '../support/helpers.js';

describe('the import rules @integration', () => {
  it('refuse each kind of wrong import, and nothing else', () => {
    const cases = {
      'types/up': ['../registry/leaf', 'imports-point-down'],
      'realtime/across': ['../adapters/leaf', 'imports-point-down'],
      'network/protocol/across': ['../../realtime/leaf', 'imports-point-down'],
      'network/client/across': ['../host/leaf', 'imports-point-down'],
      'midi/private': ['../registry/leaf', 'public-entry-points-only'],
      'midi/public': ['../index'],
      'integration/private': ['../registry/leaf', 'public-entry-points-only'],
      'osc/shared': ['../integration/leaf'],
      'registry/inside': ['../synapse/leaf', 'through-the-face'],
      'state/package': ['jsep', 'small-core'],
      'network/host/node': ['node:fs', 'no-node-here'],
      'ui/hub': ['../network/hub/leaf', 'no-node-here'],
      'network/hub/node': ['node:fs'],
      'synapse/first': ['./second', 'no-circles'],
      'synapse/second': ['./first'],
      'unlisted/file': ['../index', 'in-the-table'],
    };
    const leaves = [
      'index',
      ...['registry', 'synapse', 'integration', 'adapters', 'realtime', 'network/host', 'network/hub'].map(
        (folder) => `${folder}/leaf`,
      ),
    ];
    const files = Object.fromEntries([
      ...leaves.map((name) => [`src/${name}.ts`, 'export type T = 1;']),
      ...Object.entries(cases).map(([name, [from]]) => [
        `src/${name}.ts`,
        `import type { T } from '${from}${from[0] === '.' ? '.js' : ''}';\nexport type U = T;`,
      ]),
    ]);
    const args = [
      resolve('node_modules/dependency-cruiser/bin/dependency-cruise.mjs'),
      'src',
      '-T',
      'json',
      '-c',
      resolve('.dependency-cruiser.js'),
    ];
    const { violations } = JSON.parse(
      spawnSync(process.execPath, args, { cwd: folderWith(files), encoding: 'utf8' }).stdout,
    ).summary;
    const wanted = Object.entries(cases).flatMap(([name, [, rule]]) => (rule ? `src/${name}.ts ${rule}` : []));
    expect([...new Set(violations.map(({ from, rule }) => `${from} ${rule.name}`))]).to.have.members(wanted);
  });
});
