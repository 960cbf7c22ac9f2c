// The controls and Learn where they meet reassignment, batches, presets, undo and disposal.
import { expect } from '../support/helpers.js';
import { nextFrame, usePage } from './support.js';

const PANEL = `
  const level = (label) => ({ type: 'number', min: 0, max: 100, default: 20, metadata: { label } });
  window.set = registry.define('a', { first: level('First'), second: level('Second') });
  [window.first, window.second] = set;
  window.desk = new ParametersRegistry();
  window.knob = desk.createSuper('desk', 'knob');
  knob.bindFrom(first);
  window.steps = new History(set);
  window.values = () => [...set].map(({ value }) => Math.round(value));
  const input = Object.assign(new EventTarget(), { name: 'Pad' });
  window.turn = (...all) => all.forEach((value) => input.dispatchEvent(Object.assign(new Event('midimessage'), { data: [0xb0, 7, value] })));
  window.midi = new MidiMap(desk, Object.assign(new EventTarget(), { inputs: [input], outputs: [] }));
  definePanel();
  document.body.append(Object.assign(document.createElement('parasync-panel'), { scope: desk, history: steps, midi }));`;

describe("the panel's controls, where features meet", () => {
  const openPage = usePage({ reusesTabs: true });

  async function open() {
    const page = await openPage(PANEL);
    const slider = page.getByRole('slider');
    const { x, y, width, height } = await slider.boundingBox();
    const moveTo = (position) => page.mouse.move(x + width * position, y + height / 2);
    const run = (script) => page.evaluate(`{ ${script} }; values()`);
    const learn = async () => {
      await page.getByRole('button', { name: 'Learn' }).click();
      await slider.click();
    };
    await moveTo(0.2);
    return { page, slider, moveTo, run, learn, source: page.locator('.source') };
  }

  it('go on with a drag through a batch that is rolled back, and end it with one that reassigns', async () => {
    const { page, moveTo, run } = await open();
    await page.mouse.down();
    await moveTo(0.4);
    await run('try { batch(() => { knob.bindFrom(second); knob.set(1); throw 0; }); } catch {}');
    await moveTo(0.6);
    expect(await run('batch(() => (knob.bindFrom(second), knob.set(5)))')).to.eql([60, 5]);
    await moveTo(0.8);
    expect([await run(''), await page.evaluate('[...first.gestures, ...second.gestures]')]).to.eql([[60, 5], []]);
    expect(await run('while (steps.undo());')).to.eql([20, 20]);
  });

  it('drag on from the value of a preset, and undo both', async () => {
    const { page, moveTo, run } = await open();
    await page.mouse.down();
    await moveTo(0.4);
    await run('applyPreset(set, { format: 1, values: { first: 70, second: 90 } })');
    await moveTo(0.5);
    await page.mouse.up();
    expect(await run('')).to.eql([80, 90]);
    for (let i = 0; i < 3; i++) await page.keyboard.press('Control+z');
    expect(await run('')).to.eql([20, 20]);
    for (let i = 0; i < 3; i++) await page.keyboard.press('Control+y');
    expect(await run('')).to.eql([80, 90]);
  });

  it('write nothing more and hold nothing when the knob is disposed in a drag, a run of steps or an edit', async () => {
    for (const during of ['drag', 'steps', 'edit']) {
      const { page, slider, moveTo, run } = await open();
      if (during === 'drag') await page.mouse.down();
      else if (during === 'steps') await slider.press('Shift+ArrowUp');
      else await page.getByRole('textbox').fill('7');
      await run('knob.dispose()');
      await moveTo(0.9);
      await page.mouse.up();
      for (const key of ['PageUp', 'Enter']) await page.keyboard.press(key);
      await nextFrame(page);
      expect([await run(''), await page.evaluate('first.gestures'), await slider.count()], during).to.eql([
        [20, 20],
        [],
        0,
      ]);
    }
  });

  it('learn for the knob, wherever it points, and show the wait for pickup until the map is disposed', async () => {
    const { page, run, learn, source } = await open();
    await learn();
    await run('knob.bindFrom(second), turn(...Array(12).keys())');
    await page.getByText('Second follows CC 7').waitFor();
    expect(await run('turn(127), knob.bindFrom(first), turn(0)')).to.eql([0, 100]);
    await run(`midi.load({ format: 1, mappings: [{ ...midi.mappings[0], mode: 'pickup' }] })`);
    expect(await run('steps.undo(), turn(127), desk.createSuper("desk", "spare")')).to.eql([20, 100]);
    await nextFrame(page);
    expect([await source.getAttribute('title'), await page.locator('.pickup').count()]).to.eql([
      'First follows CC 7, channel 1, on Pad. Turn it down to pick the value up',
      1,
    ]);
    await run('midi.dispose()');
    expect(await page.locator('.source, .pickup').count()).to.equal(0);
  });

  it('ask for another control when the picked one is disposed, and map nothing', async () => {
    const { page, run, learn } = await open();
    await learn();
    await run('knob.dispose()');
    await page.getByText('Pick a control').waitFor();
    await run('turn(...Array(12).keys())');
    expect(await page.evaluate('midi.mappings')).to.eql([]);
  });
});
