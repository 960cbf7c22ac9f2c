import { setImmediate as nextTurn } from 'node:timers/promises';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, fileWith, folderWith, rejection, until } from '../../support/helpers.js';
import { needs } from '../../support/needs.js';
import { useClientPage } from './client-page.js';
import { freePort, useNetwork } from '../support.js';

const token = 'secret';
/** How a page's attempt to connect ends. */
const attempt = (page, url, options = {}) =>
  page.evaluate(`connect(registry, '${url}', ${JSON.stringify(options)}).then(() => 'in', (error) => error.message)`);

describe('a hub behind nginx', () => {
  const [net, pages, nginx] = [useNetwork(), useClientPage(), needs('nginx')];
  const MANUAL = /```nginx\n([^]*?)```/.exec(readFileSync('docs/guides/hub.md', 'utf8'))![1];
  const DEFAULT_HEADERS = MANUAL.replace(/.*(Host|X-Forwarded-For).*\n/g, '');
  const NO_WEBSOCKETS = MANUAL.replace(/.*(proxy_set_header|proxy_http_version).*\n/g, '');

  async function proxyTo(hub, block) {
    const port = await freePort();
    const buffers = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
    const folder = folderWith({
      'nginx.conf': `daemon off; master_process off; pid nginx.pid; error_log stderr notice; events {}
        http { access_log off; ${buffers.join(' ')} server { listen 127.0.0.1:${port}; ${block.replace('7411', hub.port)} } }`,
    });
    await net.child(nginx, ['-e', 'stderr', '-p', folder, '-c', join(folder, 'nginx.conf')], /nginx\/\d/);
    return { url: `ws://127.0.0.1:${port}`, page: `http://127.0.0.1:${port}` };
  }

  it("serves a client and the panel through the manual's block, given the token", async () => {
    const proxy = await proxyTo(await net.serve('examples/echo.toml', '--token', token), MANUAL);
    await rejection('UNAUTHORIZED', net.client(proxy));
    const { registry } = await net.client(proxy, { token });
    const page = await pages.open(proxy.page);
    await page.fill('form input', token);
    await page.keyboard.press('Enter');
    await page.getByRole('slider').first().waitFor();
    expect(await attempt(page, proxy.url, { token })).to.equal('in');
    await page.evaluate(`registry.get('echo/echo/colour/heads').set(4)`);
    await until(() => registry.get('echo/echo/colour/heads').value === 4);
  });

  for (const [name, block] of Object.entries({
    "the manual's block": MANUAL,
    'its default headers': DEFAULT_HEADERS,
  })) {
    it(`lets nobody in without a token, and says why, with ${name}`, async () => {
      const proxy = await proxyTo(await net.hub({ origins: [pages.origin()] }), block);
      await rejection('UNREACHABLE', net.client(proxy), /refused the connection: Without a token.*proxy/);
      expect(await attempt(await pages.open(), proxy.url)).to.match(/refused the connection: Without a token.*proxy/);
    });
  }

  it('says what the proxy has to pass on', async () => {
    const server = await net.hub({ token });
    await rejection(
      'UNREACHABLE',
      net.client(await proxyTo(server, NO_WEBSOCKETS), { token }),
      /Upgrade and Conn.*426/,
    );
    const proxy = await proxyTo(server, DEFAULT_HEADERS);
    expect(await attempt(await pages.open(proxy.page), proxy.url, { token })).to.match(/pass on the Host header/);
  });
});

describe('a refusal', () => {
  const [net, pages] = [useNetwork(), useClientPage()];

  it('tells a page about its origin, or its path, or what to check', async () => {
    const { url } = await net.hub({ token, path: '/sync' });
    const page = await pages.open();
    expect(await attempt(page, url, { token })).to.match(
      /refused the connection: This origin is not listed in origins\.$/,
    );
    expect(await attempt(page, `${url}x`)).to.match(/no hub at this path/);
    expect(await attempt(page, `ws://127.0.0.1:${await freePort()}`)).to.include(`origins list ${pages.origin()}`);
  });

  it('tells a page from a file how to get in', async () => {
    const page = await pages.open(pathToFileURL(fileWith('page.html', '<title>Test</title>')).href);
    expect(await attempt(page, (await net.hub({ token })).url, { token })).to.match(/"null" listed in origins/);
    expect(await attempt(page, (await net.hub({ token, origins: ['null'] })).url, { token })).to.equal('in');
  });

  it('is reported once by a client that reconnects, which gets in when it can', async () => {
    const first = await net.hub({ origins: [pages.origin()] });
    const [client, page] = [await net.client(first), await pages.open()];
    await attempt(page, first.url);
    await first.hub.close();
    const moved = await net.hub({ port: first.port, path: '/elsewhere' });
    await until(async () => client.errors.length && (await page.evaluate('errors.length')));
    await moved.hub.close();
    await net.hub({ port: first.port });
    await client.connection.flush();
    const messages = [...client.errors.map(({ message }) => message), ...(await page.evaluate<any>('errors'))];
    expect(messages.map((message) => /no hub at this path/.test(message))).to.eql([true, true]);
  });

  it("quotes only the start of another server's endless answer, on one line", async () => {
    const server = createServer(async (_request, response) => {
      response.writeHead(502, { 'Content-Type': 'text/plain' });
      for (; !response.destroyed; await nextTurn()) response.write('\u001b[31mbad\r\ngateway '.repeat(5));
    });
    const url = `ws://127.0.0.1:${await net.listen(server)}`;
    await rejection(
      'UNREACHABLE',
      net.client({ url }),
      /^No hub answers at [ -~]{100,240} \(HTTP 502 Bad Gateway\)\.$/,
    );
  });
});
