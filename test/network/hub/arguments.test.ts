import { startHub } from '../../../src/network/hub/index.js';
import { ManualClock } from '../../../src/index.js';
import { connect, share, syncTabs } from '../../../src/network/index.js';
import { expect, fileWith, number, rejection, setUp } from '../../support/helpers.js';
import { useNetwork } from '../support.js';

describe('wrong arguments to connect and startHub', () => {
  const net = useNetwork();
  const NEVER_RIGHT = [Symbol('wrong'), Object.create(null), {}, () => undefined, true, [Symbol('wrong')]];
  const BEATS = [0, -1, NaN, Infinity, 2 ** 31, 'soon', 5n, null];
  const refuse = (start) => rejection('INVALID_VALUE', start, /^(?!.*secret)/);

  it('are refused in place of the registry, the address or the options', async () => {
    const { url } = await net.hub();
    for (const wrong of [...NEVER_RIGHT, undefined, null, 5]) {
      await refuse(startHub(wrong, { port: 0 }));
      await refuse(connect(wrong, url));
      await refuse(connect(setUp().registry, wrong));
    }
    for (const wrong of [null, 'secret', 5, []] as any[]) {
      await refuse(startHub(setUp().registry, wrong));
      await refuse(connect(setUp().registry, url, wrong));
    }
  });

  it("are refused as a hub's options", async () => {
    const options = {
      port: [-1, 65_536, 1.5, NaN, 'http', null],
      host: [5, null],
      server: [5, 'app'],
      path: ['sync', '', '/a?b', '/a#b', 5, null],
      token: [5, null, ['secret']],
      readOnlyToken: [5],
      origins: ['https://desk.example', [5], [null], ['desk.example']],
      heartbeatMs: BEATS,
      stateFile: [5, null],
      redis: [5, null],
    };
    for (const [name, values] of Object.entries(options))
      for (const value of [...NEVER_RIGHT, ...values]) await refuse(net.hub({ [name]: value }));
  });

  it("are refused as a client's options", async () => {
    const server = await net.hub();
    const options = {
      token: [5, ['secret']],
      paths: [5, null],
      publish: [5],
      signal: [new AbortController()],
      heartbeatMs: BEATS,
    };
    for (const [name, values] of Object.entries(options))
      for (const value of [...NEVER_RIGHT, ...values]) await refuse(net.client(server, { [name]: value }));
  });

  it('are reported, without their values, where only a name is misspelt', async () => {
    const server = await net.hub({ statefile: 'show.json', Token: 'secret' });
    const { registry, errors } = await net.client(server, { tokn: 'secret' });
    share(registry, { heartbeat: 5 } as any).close();
    await rejection('UNSUPPORTED', syncTabs(registry, 'mix', { path: 'a' } as any));
    const text = [...server.errors, ...errors].map(({ message }) => message).join('\n');
    expect(text).to.match(
      /^startHub.*"stateFile".*\nstartHub.*"token".*\nconnect.*"token".*\nshare.*"heartbeatMs".*\nsyncTabs.*"paths".*$/,
    );
    expect(text).not.to.include('secret');
  });

  it('do not include a registry whose clock stands still', async () => {
    const [server, client] = [0, 1].map(() => setUp(new ManualClock()).registry);
    const level = server.create('mix', 'level', number());
    const hub = await startHub(server, { port: 0, stateFile: fileWith('show.json', '{"format":1,"parameters":{}}') });
    const connection = await connect(client, hub.url);
    for (const value of [1, 2]) await (client.get('mix/level').set(value), connection.flush());
    await connection.close();
    await hub.close();
    expect(level.value).to.equal(2);
  });

  it('do not include digits from the environment, a URL object, or the longest heartbeat', async () => {
    const { url } = await net.hub({ port: '0', heartbeatMs: '5000' });
    const { connection } = await net.client({ url: new URL(url) }, { heartbeatMs: 2 ** 31 - 1 });
    expect(connection.status).to.equal('online');
  });
});
