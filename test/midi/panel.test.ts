// The page that `parasync serve` sends, with web-midi-test as the browser's Web MIDI.
import { readFileSync } from 'node:fs';
import { useNetwork } from '../network/support.js';
import { useBrowser } from '../support/browser.js';
import { expect, until } from '../support/helpers.js';
import { axeViolations, nextFrame } from '../ui/support.js';

const WEB_MIDI = `${readFileSync('node_modules/web-midi-test/wmt.js', 'utf8')};
  window.requests = 0;
  navigator.requestMIDIAccess = (options) => (requests++, WMT.requestMIDIAccess(options));
  window.device = new WMT.MidiSrc('Knob Box');
  device.connect();`;
/** The bytes that the desk was sent are in `sent`. Its ports are named as Windows names them. */
const DESK = `window.sent = [];
  window.desk = new WMT.MidiSrc('MIDIIN2 (Desk)');
  window.motors = Object.assign(new WMT.MidiDst('MIDIOUT2 (Desk)'), { receive: (bytes) => sent.push([...bytes]) });
  desk.connect(), motors.connect();`;
const CUTOFF = { path: 'synth/filter/cutoff', type: 'cc', number: 74 };
const stored = (...mappings) => `localStorage['parasync.midi'] ??= '${JSON.stringify({ format: 1, mappings })}'`;

describe('MIDI in the served panel', () => {
  const net = useNetwork();
  const openPage = useBrowser();

  async function open(script = '') {
    const hub = await net.serve('examples/synth.vstxml', '--app', 'examples/synth');
    const page = await openPage('about:blank');
    await page.context().addInitScript(`${WEB_MIDI}; ${script}`);
    await page.goto(hub.page);
    return partsOf(page);
  }

  function partsOf(page) {
    const by = (role, name) => page.getByRole(role, { name, exact: true });
    const turn = (number, ...values) =>
      page.evaluate(`[${values}].forEach((value) => device.emit([0xb0, ${number}, value]))`);
    const cutoff = by('slider', 'Cutoff');
    const shows = (text) => until(async () => (await cutoff.getAttribute('aria-valuetext')) === text);
    const mappings = () => page.evaluate(`JSON.parse(localStorage['parasync.midi'] ?? '{}').mappings`);
    const source = page.getByRole('button', { name: /^Cutoff follows/ });
    return { page, by, turn, cutoff, shows, mappings, source, learn: by('button', 'Learn') };
  }

  it('asks for access at Learn, maps the knob that is turned, and still has it after a reload', async () => {
    const { page, by, turn, cutoff, shows, mappings, source, learn } = await open();
    await cutoff.waitFor();
    expect(await page.evaluate('requests')).to.equal(0);
    await learn.click();
    await page.getByText('Pick a control').waitFor();
    await by('switch', 'Key Tracking').click();
    await cutoff.click();
    await page.getByText('Move a knob, fader or button for Cutoff.').waitFor();
    await turn(74, 10, 11, 12, 13);
    await page.getByText('Cutoff follows CC 74, channel 1, on Knob Box.').waitFor();
    expect([
      await source.textContent(),
      await by('switch', 'Key Tracking').isChecked(),
      await learn.getAttribute('aria-pressed'),
    ]).to.eql(['CC 74', true, 'false']);
    await turn(74, 14, 60, 127);
    await shows('20.0 kHz');
    await page.evaluate(
      `(async (panel) => (panel.remove(), await new Promise(requestAnimationFrame), document.body.append(panel)))(document.querySelector('parasync-panel'))`,
    );
    await source.waitFor();
    await learn.click();
    await page.getByText('Pick a control').waitFor();
    expect(await page.evaluate('requests')).to.equal(1);
    await page.reload();
    await source.waitFor();
    await turn(74, 126, 127, 60, 0);
    await shows('20.0 Hz');
    expect(await mappings()).to.eql([{ ...CUTOFF, channel: 1, port: 'Knob Box', mode: 'pickup' }]);
  });

  it('learns, changes and removes a mapping by keyboard, with no axe-core violation in either theme', async () => {
    const { page, by, turn, cutoff, shows, mappings, source, learn } = await open();
    for (const key of ['Escape', undefined]) {
      await learn.press('Enter');
      await page.getByText('Pick a control').waitFor();
      await cutoff.press('Enter');
      if (key) await page.keyboard.press(key);
      else expect(await axeViolations(page)).to.eql([]);
      await turn(key ? 1 : 74, 10, 11, 12, 13);
    }
    await source.press('Enter');
    await by('combobox', 'Control').and(page.locator('dialog :focus')).waitFor();
    for (const key of ['Tab', 'ArrowDown']) await page.keyboard.press(key);
    expect((await mappings())[0].mode).to.equal('scale');
    await page.keyboard.press('ArrowUp');
    expect([await mappings(), await axeViolations(page)]).to.eql([
      [{ ...CUTOFF, channel: 1, port: 'Knob Box', mode: 'pickup' }],
      [],
    ]);
    await page.keyboard.press('Escape');
    await turn(74, 0);
    await page.locator('.pickup').waitFor();
    expect([await source.textContent(), await cutoff.getAttribute('aria-valuetext'), await axeViolations(page)]).to.eql(
      ['CC 74 ↑', '632 Hz', []],
    );
    await turn(74, 2, 100, 127);
    await shows('20.0 kHz');
    expect(await page.locator('.pickup').count()).to.equal(0);
    await page.keyboard.press('Enter');
    await by('switch', 'Invert').press('Space');
    expect((await mappings())[0]).to.include({ from: 1, to: 0 });
    await by('button', 'Remove').press('Enter');
    await source.waitFor({ state: 'detached' });
    expect([await mappings(), await cutoff.evaluate((track) => track.matches(':focus'))]).to.eql([undefined, true]);
  });

  it('learns without a leap, names who loses the knob, and lets all of a mapping be corrected', async () => {
    const { page, by, turn, cutoff, mappings, source, learn } = await open(
      stored({ ...CUTOFF, path: 'synth/filter/resonance' }),
    );
    const position = async () => +(await cutoff.getAttribute('aria-valuenow'));
    await learn.click();
    await page.getByText('Pick a control').waitFor();
    await cutoff.click();
    // A hand turns unevenly, and falls back a little as it lets go.
    await turn(74, 20, 21, 23, 26, 28, 29, 28);
    await page.getByText('It no longer moves Resonance.').waitFor();
    await turn(74, 29, 31);
    await until(async () => (await position()) > 0.5);
    expect(await position()).to.be.below(0.53);

    await source.click();
    const enter = (name, text) =>
      by('spinbutton', name)
        .fill(text)
        .then(() => page.keyboard.press('Enter'));
    await enter('From, %', '100');
    await page.locator('dialog').getByText('From and To must differ.').waitFor();
    for (const [name, text] of [
      ['From, %', '25'],
      ['To, %', '75'],
      ['Number', '16'],
    ])
      await enter(name, text);
    for (const [name, label] of [
      ['Control', 'Encoder'],
      ['Steps', '1 up, 65 down'],
      ['Channel', 'Any'],
      ['Device', 'Any'],
    ])
      await by('combobox', name).selectOption({ label });
    expect(await mappings()).to.eql([
      { ...CUTOFF, number: 16, mode: 'relative', encoding: 'sign-down', from: 0.25, to: 0.75 },
    ]);
  });

  it('shows a mapping that another tab makes first, and that its device is missing', async () => {
    const { page, cutoff, source } = await open();
    await cutoff.waitFor();
    const other = await page.context().newPage();
    await other.goto(`${page.url()}parasync/icon.svg`);
    await other.evaluate(stored({ ...CUTOFF, port: 'Pad Box' }));
    await page.getByText('Pad Box is not connected.').waitFor();
    expect(await source.getAttribute('title')).to.include('Its device is not connected.');
    await page.evaluate(`void new WMT.MidiSrc('Pad Box').connect()`);
    await page.getByText('Pad Box is connected again.').waitFor();
    await page.locator('.source:not(.dead)').waitFor();
  });

  it('says in one line that access is refused or missing, and tries again at the next press', async () => {
    const { page, by, learn } = await open('WMT.midi = false');
    const lineAfter = async (script, line, button = learn) => {
      await page.evaluate(`void (${script})`);
      await button.click();
      await page.getByText(line).waitFor();
      expect(await page.locator('.notice').count()).to.equal(1);
    };
    await lineAfter('0', 'Access to MIDI was refused.');
    await lineAfter('0', /was refused.*press Desk again/, by('button', 'Desk'));
    await lineAfter('navigator.requestMIDIAccess = undefined', 'This browser has no Web MIDI.');
    await lineAfter(
      'navigator.requestMIDIAccess = WMT.requestMIDIAccess, WMT.midi = true, device.disconnect()',
      'No MIDI device is connected.',
    );
  });

  it('says that a device was unplugged in the middle of a turn, lets go, and carries on when it is back', async () => {
    const { page, by, turn, shows, source } = await open(stored(CUTOFF));
    await source.waitFor();
    await page.evaluate('[100, 127].forEach((value) => device.emit([0xb0, 74, value])), device.disconnect()');
    await shows('20.0 kHz');
    expect([await page.getByRole('alert').allTextContents(), await page.locator('.held').count()]).to.eql([
      ['Knob Box was unplugged. Its mappings wait for it to come back.'],
      0,
    ]);
    await by('button', 'Undo').click();
    await shows('632 Hz');
    await page.evaluate('device.connect()');
    await page.getByText('Knob Box is connected again.').waitFor();
    await turn(74, 0);
    await shows('20.0 Hz');
  });

  it('acts on a controller in the tab that was last used alone, and in the other once that is closed', async () => {
    const first = await open(stored({ ...CUTOFF, mode: 'relative' }));
    await first.source.waitFor();
    const second = partsOf(await first.page.context().newPage());
    await second.page.goto(first.page.url());
    await second.source.waitFor();
    const position = ({ cutoff }) => cutoff.getAttribute('aria-valuenow').then((now) => +now * 128);
    /** Each tab hears the turn, the second one only after the first one's write has reached it. */
    const turnIn = async (active, other, expected) => {
      await active.turn(74, 8);
      await until(async () => (await position(other)) === expected);
      await other.turn(74, 8);
      await nextFrame(other.page);
      expect([await position(active), await position(other)]).to.eql([expected, expected]);
    };
    await turnIn(second, first, 72);
    await first.page.getByRole('heading', { level: 1 }).click();
    await until(() => first.page.evaluate('navigator.locks.query().then(({ pending }) => pending.length === 1)'));
    await turnIn(first, second, 80);
    await first.page.close();
    await until(() => second.page.evaluate('navigator.locks.query().then(({ pending }) => !pending.length)'));
    await second.turn(74, 8);
    await until(async () => (await position(second)) === 88);
  });

  it('reaches every parameter from a desk that is chosen once, which Learn leaves alone', async () => {
    const { page, by, shows, source } = await open(`${DESK}; ${stored({ ...CUTOFF, number: 16 })}`);
    const [devices, pages] = [by('combobox', 'Mackie Control desk'), by('combobox', 'Page on the desk')];
    await by('button', 'Desk').press('Enter');
    await devices.and(page.locator(':focus')).waitFor();
    expect(await devices.locator('option').allTextContents()).to.eql(['No desk', 'MIDIIN2 (Desk)']);
    await page.keyboard.press('ArrowDown');
    await pages.selectOption('Filter');
    expect(await axeViolations(page)).to.eql([]);
    await page.reload();
    await source.waitFor();
    await until(() => page.evaluate(`sent.some((bytes) => String.fromCharCode(...bytes).includes('632 Hz'))`));
    // The first pot is also the controller that the map has for the cutoff.
    await page.evaluate('desk.emit([0xb0, 16, 1])');
    await nextFrame(page);
    await shows('632 Hz');
    await page.evaluate('desk.emit([0x90, 0x69, 127, 0xe1, 127, 127]), desk.disconnect(), motors.disconnect()');
    await shows('20.0 kHz');
    expect([await page.getByRole('alert').allTextContents(), await page.locator('.held').count()]).to.eql([
      ['MIDIIN2 (Desk) is unplugged. It carries on as the desk when it is back.'],
      0,
    ]);
    await page.evaluate('desk.connect(), motors.connect()');
    expect(await pages.inputValue()).to.equal('Filter');
    await pages.selectOption({ index: 0 });
    const unreached = await page.evaluate(`{
      const { scope } = document.querySelector('parasync-panel');
      // A pot turns neither a route's paths nor an LFO's trigger.
      const left = new Set(scope.list().filter(({ spec }) => !['string', 'void'].includes(spec.type)));
      scope.changes$.subscribe(({ parameter }) => left.delete(parameter));
      for (let page = 0; page < ${await pages.locator('option').count()}; page++) {
        for (let pot = 16; pot < 24; pot++) desk.emit([0xb0, pot, 1, 0xb0, pot, 65]);
        desk.emit([0x90, 0x2f, 127, 0x90, 0x2f, 0]);
      }
      [...left].map(({ path }) => path)
    }`);
    expect(unreached).to.eql([]);
    await devices.selectOption('');
    expect([await pages.count(), await page.evaluate(`localStorage['parasync.desk']`)]).to.eql([0, undefined]);
  });

  it('reports a stored map that it cannot read, keeps it aside, and follows the map of another tab', async () => {
    const { page, source } = await open(`localStorage['parasync.midi'] ??= '{"format":2}'`);
    expect(await page.getByRole('alert').textContent()).to.match(/format 2 is newer.*kept in localStorage/);
    const other = await page.context().newPage();
    await other.goto(`${page.url()}parasync/icon.svg`);
    await other.evaluate(stored(CUTOFF).replace('??=', '='));
    await source.waitFor();
    expect(await page.evaluate(`localStorage['parasync.midi.unreadable']`)).to.equal('{"format":2}');
  });
});
