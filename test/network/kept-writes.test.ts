import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, folderWith, until } from '../support/helpers.js';
import { useNetwork } from './support.js';

const KEEPING = { keepWrites: true, heartbeatMs: 100 };

function stateOf({ connection }) {
  let state;
  connection.state$.subscribe((now) => (state = now)).unsubscribe();
  return state;
}

describe('a client that keeps its writes', () => {
  const net = useNetwork();

  it('sends a restarted hub its values, but none that another has written since', async () => {
    const first = await net.hub();
    const [page, other] = [await net.client(first, KEEPING), await net.client(first)];
    for (const id of ['left', 'right']) page.get(id).set(10);
    await page.connection.flush();
    other.get('right').set(20);
    await until(() => page.get('right').value === 20);
    expect([stateOf(page).storage, stateOf(other).storage]).to.eql(['none', undefined]);
    await first.hub.close();
    const second = await net.hub({ port: first.port });
    await until(() => second.get('left').value === 10);
    expect(second.get('right').value).to.equal(0);

    await second.hub.close();
    const third = await net.hub({ port: first.port });
    third.get('left').set(30);
    await until(() => page.get('left').value === 30);
    await page.connection.flush();
    expect([third.get('left').value, page.errors]).to.eql([30, []]);
  });

  it('knows for how long the store fails, as does a viewer, and lets go of what is stored', async () => {
    const folder = join(folderWith(), 'state');
    mkdirSync(folder);
    const hub = await net.hub({ stateFile: join(folder, 'show.json'), token: 'writer', readOnlyToken: 'viewer' });
    const page = await net.client(hub, { ...KEEPING, token: 'writer' });
    const viewer = await net.client(hub, { ...KEEPING, token: 'viewer' });
    renameSync(folder, `${folder}-away`);
    writeFileSync(folder, '');
    page.get('left').set(77);
    await until(() => [page, viewer].every((side) => stateOf(side).storageError?.message.includes('show.json')));
    expect([page.connection.hasKeptWrites, stateOf(page).isReadOnly, stateOf(viewer).isReadOnly]).to.eql([
      true,
      false,
      true,
    ]);
    rmSync(folder);
    renameSync(`${folder}-away`, folder);
    await until(() => stateOf(page).storage === 'working' && !page.connection.hasKeptWrites);
  });

  it('asks for a token each time one is refused, and loses no write meanwhile', async () => {
    const first = await net.hub({ token: 'one' });
    const tokens = ['one', 'wrong', 'two'];
    const page = await net.client(first, { ...KEEPING, askToken: async () => tokens.shift() });
    await first.hub.close();
    page.get('left').set(5);
    const second = await net.hub({ port: first.port, token: 'two' });
    await until(() => second.get('left').value === 5);
    expect([tokens, page.errors]).to.eql([[], []]);
  });
});
