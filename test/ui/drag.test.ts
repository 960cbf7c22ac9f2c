import { expect, until } from '../support/helpers.js';
import { nextFrame, restFinger, swipe, usePage, useTouch } from './support.js';

const PERCENT = `{ type: 'number', min: 0, max: 100, default: 20 }`;
const own = (style, options) => `
  const element = stage.appendChild(document.createElement('div'));
  element.style.cssText = '${style}';
  bindDrag(element, parameter, ${options});`;
const inPanel = (look) => `
  parameter.setMetadata({ look: '${look}' });
  window.panel ??= stage.appendChild(Object.assign(document.createElement('parasync-panel'), { scope: registry, history: steps }));`;

/** Each way to show `parameter`, with whether it is dragged upwards, and its travel if that is not its own length. */
const CONTROLS: Record<string, { show: string; isUpright?: boolean; pixels?: number }> = {
  "a knob of one's own": { show: own('width:60px;height:60px', '{ pixels: 150 }'), isUpright: true, pixels: 150 },
  "the panel's fader": { show: inPanel('fader') },
  'a vertical <parasync-control>': {
    show: `stage.append(Object.assign(document.createElement('parasync-control'), { parameter, look: 'vertical' }))`,
    isUpright: true,
  },
};
const MORE_CONTROLS = {
  "a fader of one's own": { show: own('width:300px;height:30px', `{ direction: 'horizontal' }`) },
  "the panel's knob": { show: inPanel('knob'), isUpright: true, pixels: 200 },
};

describe('a person at a knob or a fader', () => {
  const openPage = usePage({ reusesTabs: true });

  async function open({ show, isUpright, pixels }: (typeof CONTROLS)[string], definition = PERCENT, before = '') {
    const page = await openPage(
      `definePanel();
      document.body.innerHTML = '<div id=stage style="margin:240px 40px 2000px"></div>';
      window.steps = new History(registry);
      window.level = registry.createSuper('a', 'level');
      window.other = registry.create('a', 'other', ${PERCENT});
      level.changeType({ value: (${definition}).default, ...${definition} });
      ${before};
      steps.clear();
      for (const parameter of [level, other]) { ${show} }
      window.heard = [];
      level.onChange((value) => heard.push(value));`,
      { hasTouch: true, viewport: { width: 600, height: 700 } },
    );
    await nextFrame(page);
    const slider = page.getByRole('slider', { name: 'level' });
    const pointsOn = async (control) => {
      const { x, y, width, height } = await control.boundingBox();
      const travel = pixels ?? (isUpright ? height : width);
      /** The point that is this share of the travel on from the middle, and so many pixels off to the side. */
      return (share = 0, aside = 0) => ({
        x: x + width / 2 + (isUpright ? aside : share * travel),
        y: y + height / 2 - (isUpright ? share * travel : aside),
      });
    };
    const at = await pointsOn(slider);
    const moveTo = (share, aside?) => page.mouse.move(at(share, aside).x, at(share, aside).y, { steps: 3 });
    const value = () => page.evaluate('level.value');
    const rest = () => until(() => page.evaluate('!level.gestures.length'));
    /** The values that undoing everything goes through. */
    const undone = () => page.evaluate('{ const seen = []; while (steps.undo()) seen.push(level.value); seen }');
    const press = async (...keys) => {
      await slider.focus();
      for (const key of keys) await page.keyboard.press(key);
      return page.evaluate('heard.splice(0)');
    };
    return { page, slider, at, pointsOn, moveTo, value, rest, undone, press };
  }

  for (const [name, control] of Object.entries({ ...CONTROLS, ...MORE_CONTROLS })) {
    it(`drags ${name} without a leap, finely with Shift, and as one step`, async () => {
      const { page, moveTo, value, undone } = await open(control);
      await moveTo(0.1);
      await page.mouse.down();
      expect(await page.evaluate('[heard, level.gestures.length]')).to.eql([[], 1]);
      await moveTo(0.5);
      expect(await value()).to.be.closeTo(60, 0.1);
      await page.keyboard.down('Shift');
      await moveTo(0);
      await page.mouse.up();
      expect(await value()).to.be.closeTo(55, 0.1);
      expect(await undone()).to.eql([20]);
    });
  }

  it('goes on from a value that another writer set during the drag', async () => {
    const { page, moveTo, value } = await open(CONTROLS["a knob of one's own"]);
    await moveTo(0);
    await page.mouse.down();
    await moveTo(-0.1);
    await page.evaluate('level.set(90)');
    await moveTo(-0.08);
    await page.mouse.up();
    expect(await value()).to.be.closeTo(92, 0.1);
  });

  for (const [name, control] of Object.entries(CONTROLS)) {
    describe(`at ${name}`, () => {
      it('gets only the default from an unsteady double-click, and the dragged value from a click and a drag', async () => {
        const { page, moveTo, value, undone } = await open(control, PERCENT, 'level.set(70)');
        const click = async (between: () => unknown, clickCount) => {
          await page.mouse.down({ clickCount });
          await between();
          await page.mouse.up({ clickCount });
        };
        await moveTo(0.1);
        await click(() => moveTo(0.11, 1), 1);
        await click(() => moveTo(0.1), 2);
        expect([await page.evaluate('heard'), await undone()]).to.eql([[20], [70]]);
        await click(() => undefined, 1);
        await click(() => moveTo(-0.1), 2);
        expect(await value()).to.be.closeTo(50, 0.1);
      });

      it('changes nothing with a slanted swipe up or down, and drags it through a second finger', async () => {
        const { page, at, pointsOn, value, undone } = await open(control);
        const touch = await useTouch(page);
        await swipe(page, at(), 12, -80);
        expect(await page.evaluate('[heard, level.gestures]')).to.eql([[], []]);
        expect(await page.evaluate('scrollY')).to.be.above(0);
        // A fling goes on after the finger has left.
        await page.evaluate(`document.body.style.overflow = 'hidden', stage.style.marginBottom = 0`);
        await until(() => page.evaluate('scrollY === 0'));
        const second = await pointsOn(page.getByRole('slider', { name: 'other' }));
        await touch('Start', { id: 0, ...at() });
        if (control.isUpright) await restFinger(page);
        await touch('Move', { id: 0, ...at(0.25) });
        for (const finger of [second(), at(-0.1)]) {
          await touch('Start', { id: 0, ...at(0.25) }, { id: 1, ...finger });
          await touch('End', { id: 1, ...finger });
        }
        for (const share of [0.3, 0.4]) await touch('Move', { id: 0, ...at(share) });
        await touch('End');
        expect(await value()).to.be.closeTo(60, 0.5);
        expect(await undone()).to.eql([20]);
      });

      it('moves it with the wheel only while it has the focus', async () => {
        const { page, slider, moveTo, value, rest, undone } = await open(control);
        await moveTo(0);
        await page.mouse.wheel(0, 50);
        await until(() => page.evaluate('scrollY === 50'));
        expect(await value()).to.equal(20);
        await slider.click();
        await nextFrame(page);
        for (const amount of [-100, -100, -100, 100]) await page.mouse.wheel(0, amount);
        await until(() => page.evaluate('heard.length === 4'));
        await rest();
        expect([await value(), await page.evaluate('scrollY'), await undone()]).to.eql([22, 50, [20]]);
      });

      it('has the cap follow the pointer under a CSS scale, and the drag end when it is reassigned', async () => {
        const scaled = { ...control, pixels: control.pixels && control.pixels / 2 };
        const { page, moveTo, value } = await open(scaled, PERCENT, `stage.style.transform = 'scale(0.5)'`);
        await moveTo(0);
        await page.mouse.down();
        await moveTo(0.4);
        expect(await value()).to.be.closeTo(60, 0.1);
        expect(await page.evaluate('level.bindFrom(other), other.gestures.length')).to.equal(0);
        await moveTo(0.6);
        await page.mouse.up();
        await page.keyboard.down('ArrowUp');
        expect(await page.evaluate('level.unbind(), other.value')).to.equal(21);
        await page.keyboard.down('ArrowUp');
        await page.keyboard.up('ArrowUp');
        expect(await page.evaluate('[level.value, other.value, level.gestures]')).to.eql([21, 21, []]);
      });
    });
  }

  const fader = CONTROLS["the panel's fader"];

  it('turns a knob with a finger that goes sideways, at once', async () => {
    const { page, at, value, undone } = await open(MORE_CONTROLS["the panel's knob"]);
    await swipe(page, at(), 60, -10);
    expect(await value()).to.be.closeTo(50, 0.5);
    expect([await page.evaluate('scrollY'), await undone()]).to.eql([0, [20]]);
  });

  it('turns a knob with a finger that goes up after a rest, on a page that could scroll', async () => {
    const { page, at, value } = await open(MORE_CONTROLS["the panel's knob"]);
    const touch = await useTouch(page);
    await touch('Start', at());
    await restFinger(page);
    for (const share of [0.02, 0.1, 0.3]) await touch('Move', at(share));
    await touch('End');
    expect([Math.round(await value()), await page.evaluate('scrollY')]).to.eql([50, 0]);
  });

  it("moves a knob of one's own with a quick swipe where there is nothing to scroll", async () => {
    const { page, at, value } = await open(CONTROLS["a knob of one's own"], PERCENT, 'stage.style.marginBottom = 0');
    await swipe(page, at(), 0, -60);
    expect(await value()).to.be.closeTo(60, 0.5);
  });

  it('resets with a double tap', async () => {
    const { page, at } = await open(fader, PERCENT, 'level.set(70)');
    const session = await page.context().newCDPSession(page);
    const start = Date.now() / 1000;
    for (const [i, type] of ['touchStart', 'touchEnd', 'touchStart', 'touchEnd'].entries())
      await session.send('Input.dispatchTouchEvent', {
        type,
        touchPoints: i % 2 ? [] : [at()],
        timestamp: start + i / 20,
      });
    await until(() => page.evaluate('heard.length'));
    expect(await page.evaluate('heard')).to.eql([20]);
  });

  it('gets one undo step from ten quick presses, and the next after a pause', async () => {
    const { press, rest, undone } = await open(fader);
    await press(...Array(10).fill('ArrowUp'));
    await rest();
    await press('ArrowLeft', 'ArrowDown', 'End', 'Home', 'Delete');
    expect(await undone()).to.eql([0, 100, 28, 30, 20]);
  });

  for (const [definition, keys, values] of [
    [`{ type: 'number', min: 0, max: 100, step: 0.001 }`, 'PageUp ArrowUp Shift+ArrowUp', [10, 11, 11.001]],
    [`{ type: 'integer', min: 0, max: 1000 }`, 'PageUp ArrowUp Shift+ArrowDown', [100, 110, 109]],
    [`{ type: 'integer', min: 1, max: 5 }`, 'PageUp ArrowUp PageDown', [2, 3, 2]],
    [`{ type: 'number', min: 1, max: 900, step: 1, scale: 'log' }`, 'ArrowUp ArrowUp', [2, 3]],
    [`{ type: 'number', min: 0, max: 100, default: 20.5, value: 20 }`, 'ArrowUp ArrowUp PageDown', [20.5, 21.5, 20.5]],
    [`{ type: 'number', min: -10, max: 90, default: 50, value: -3 }`, 'PageUp PageUp', [0, 10]],
    [`{ type: 'decibel', minDb: -60, maxDb: 6, defaultDb: -20, value: 0.95 }`, 'ArrowUp', [1]],
    [
      `{ type: 'integer', min: 0, max: 1000, metadata: { marks: [{ value: 4, label: 'Four' }] } }`,
      'ArrowUp ArrowUp',
      [4, 14],
    ],
    [`{ type: 'number', min: 0, max: 100, wrap: true }`, 'PageDown', [90]],
    [`{ type: 'stringArray', values: ['a', 'b', 'c'] }`, 'ArrowUp End', ['b', 'c']],
    [`{ type: 'number', min: 0, max: 1, role: 'output' }`, 'ArrowUp End', []],
  ] as [string, string, unknown[]][]) {
    it(`steps ${definition} by ${keys}`, async () => {
      const { press } = await open(MORE_CONTROLS["a fader of one's own"], definition);
      const heard = await press(...keys.split(' '));
      expect(heard.map((value) => (typeof value === 'number' ? +value.toPrecision(14) : value))).to.eql(values);
    });
  }

  it('has cap, drag, keys and text agree in a right-to-left page', async () => {
    const level = `{ type: 'decibel', minDb: -36, maxDb: 0, defaultDb: -27 }`;
    const { page, slider, moveTo, press } = await open(fader, level, `document.dir = 'rtl'`);
    const capFromRight = await slider.evaluate(
      (track) => (parseFloat(getComputedStyle(track, '::after').right) + 5) / track.clientWidth,
    );
    expect(capFromRight).to.be.closeTo(0.25, 0.01);
    expect(
      await page
        .getByRole('textbox', { name: 'level value' })
        .evaluate((field) => [field.value, getComputedStyle(field).direction]),
    ).to.eql(['-27.00 dB', 'ltr']);
    await moveTo(0.25);
    await page.mouse.down();
    await moveTo(0);
    await page.mouse.up();
    await press('ArrowLeft');
    expect(await page.evaluate('level.normalized')).to.be.closeTo(0.51, 0.005);
  });

  it('goes on dragging, and ends the gesture, when the control is moved in the page', async () => {
    const { page, moveTo, value, undone } = await open(fader);
    await moveTo(0);
    await page.mouse.down();
    await moveTo(0.2);
    await page.evaluate('stage.append(panel)');
    await moveTo(0.4, 100);
    await page.mouse.up();
    expect([Math.round(await value()), await page.evaluate('level.gestures'), await undone()]).to.eql([60, [], [20]]);
  });
});

describe('bindDrag', () => {
  const open = usePage({ reusesTabs: true });

  it("gives an element a slider's role and values, and takes them back at its end", async () => {
    const page = await open(`
      document.body.innerHTML = '<svg width=60 height=60><circle id=knob cx=30 cy=30 r=30 tabindex=-1 /></svg>';
      window.level = registry.create('a', 'level', { type: 'number', min: -50, max: 150, default: 10, metadata: { label: 'Level' } });
      window.end = bindDrag(knob, level);`);
    const shown = `['role', 'tabindex', 'aria-valuemin', 'aria-valuenow', 'aria-valuemax', 'aria-valuetext'].map((name) => knob.getAttribute(name))
      .concat(['--position', '--anchor'].map((name) => knob.style.getPropertyValue(name))).join()`;
    expect(await page.evaluate(shown)).to.equal('slider,-1,-50,10,150,10.00,0.3,0.25');
    await page.getByRole('slider', { name: 'Level' }).hover();
    await page.mouse.down();
    await page.mouse.move(38, 18, { steps: 5 });
    expect(await page.evaluate('end(), end(), [level.text, level.gestures, level.firstListener]')).to.eql([
      '30.00',
      [],
      undefined,
    ]);
    await page.mouse.move(38, 0);
    await page.mouse.up();
    await page.mouse.dblclick(38, 38);
    expect([await page.evaluate(shown), await page.evaluate('level.text')]).to.eql([',-1,,,,,,', '30.00']);
  });

  it('is dragged by what is drawn inside it, but leaves a field there its keys, and ignores input while disabled', async () => {
    const page = await open(`
      document.body.innerHTML = '<a><div id=knob><p id=cap style="height:60px"></p><input id=field value=abc></div></a>';
      window.level = registry.create('a', 'level', ${PERCENT});
      bindDrag(knob, level);`);
    await page.press('#field', 'End');
    await page.hover('#cap');
    const { y, height } = await page.locator('#cap').boundingBox();
    await page.mouse.down();
    await page.mouse.move(100, y + height / 2 - 20);
    await page.mouse.up();
    await page.evaluate(`knob.ariaDisabled = 'true'`);
    await page.keyboard.press('End');
    expect(await page.evaluate('level.text')).to.equal('30.00');
  });

  it('holds a momentary only while it is pressed, and ends with its parameter', async () => {
    const page = await open(`
      document.body.innerHTML = '<div id=pad style="width:60px;height:60px"></div>';
      window.gate = registry.create('a', 'gate', { type: 'boolean', role: 'momentary' });
      window.heard = [];
      gate.onChange((value) => heard.push(value));
      bindDrag(pad, gate);`);
    await page.click('#pad');
    await page.mouse.down();
    await page.evaluate('gate.dispose()');
    await page.mouse.move(30, 0);
    expect(await page.evaluate('[heard, pad.role]')).to.eql([[true, false, true], null]);
  });

  it('refuses wrong arguments, and leaves the element as it was', async () => {
    const page = await open(`
      const [level, name] = registry.define('a', { level: ${PERCENT}, name: { type: 'string' } });
      const { body } = document;
      window.codes = [[null, level], [body, {}], [body, level, 5], [body, level, { direction: 'up' }], [body, level, { pixels: 0 }], [body, name]]
        .map((args) => { try { bindDrag(...args); } catch (error) { return error.code; } });`);
    expect(await page.evaluate('[codes, document.body.attributes.length]')).to.eql([
      [...Array(5).fill('INVALID_VALUE'), 'INCOMPATIBLE_BINDING'],
      0,
    ]);
  });
});
