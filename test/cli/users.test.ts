import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadUsers } from '../../src/cli/serve/users-file.js';
import { useNetwork } from '../network/support.js';
import { fileWith, folderWith, until } from '../support/helpers.js';

const FROZEN = readFileSync(new URL('frozen/users-format-1.json', import.meta.url), 'utf8');
const range = { type: 'number', min: 0, max: 1 };
const mixFile = () =>
  fileWith('mix.json', JSON.stringify({ parameters: { 'monitor1/kick': range, main: range, aux: range } }));

describe('parasync serve --users', () => {
  const net = useNetwork();
  const rightsOf = ({ registry, connection }) => [
    connection.name,
    ...registry.list().map((one) => `${one.id}${connection.canWrite(one) ? '!' : ''}`),
  ];

  it('opens the frozen sample, follows its saves, and keeps the list through a mistake', async () => {
    const users = fileWith('users.json', FROZEN);
    const served = await net.serve(mixFile(), '--users', users);
    const tokens = ['drums-token', 'lights-token', 'watching-token'];
    const clients = await Promise.all(tokens.map((token) => net.client(served, { token })));
    assert.deepEqual(clients.map(rightsOf), [
      ['Drums', 'kick!', 'main', 'aux'],
      ['Zoë', 'main!'],
      ['Stage manager', 'kick', 'main', 'aux'],
    ]);
    await assert.rejects(net.client(served), { code: 'UNAUTHORIZED' });
    writeFileSync(users, FROZEN.replace('"drums-token"', 'drumstoken'));
    await until(() => /users.json:2:31: not JSON[^]*not reloaded/.test(served.output));
    await net.client(served, { token: 'drums-token' });
    writeFileSync(users, JSON.stringify(JSON.parse(FROZEN).slice(1)));
    await until(() => clients[0].connection.status === 'closed');
    assert.equal(clients[1].connection.status, 'online');
    assert.doesNotMatch(served.output, /drums-?token/);
  });

  it('reads the file as Windows saves it, and refuses a field that is there twice', async () => {
    const wide = fileWith('users.json', Buffer.from(`\ufeff${FROZEN.replaceAll('\n', '\r\n')}`, 'utf16le'));
    assert.deepEqual(await loadUsers(wide, []), JSON.parse(FROZEN));
    const twice = fileWith('users.json', FROZEN.replace('"read": "mix/**"', '"read": "mix/**", "read": "**"'));
    await assert.rejects(loadUsers(twice, []), { message: /line 2 gives a user the same field/ });
  });

  it('answers GET /health without a token, with 503 while the store fails', async () => {
    const folder = join(folderWith(), 'state');
    mkdirSync(folder);
    const served = await net.serve(mixFile(), '--token', 'house', '--state', join(folder, 'show.json'));
    const health = async () => {
      const reply = await fetch(`${served.page}/health`);
      return [reply.status, await reply.json()];
    };
    const { get, connection } = await net.client(served, { token: 'house' });
    assert.deepEqual(await health(), [200, { clients: 1, storage: 'working', storedAt: null }]);
    rmSync(folder, { recursive: true });
    writeFileSync(folder, '');
    get('main').set(1);
    await assert.rejects(connection.flush());
    assert.deepEqual(await health(), [503, { clients: 1, storage: 'failing', storedAt: null }]);
  });
});
