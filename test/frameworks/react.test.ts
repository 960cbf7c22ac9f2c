import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import * as hooks from '../../src/frameworks/react.js';
import { History } from '../../src/index.js';
import { compileErrors } from '../support/compile.js';
import { expect, number, refusal, setUp } from '../support/helpers.js';
import { isHeard, recipe, shows, turnKnob, useApps } from './support.js';

const IMPORTS = `
  import { StrictMode, useMemo } from 'react'; import { createRoot, hydrateRoot } from 'react-dom/client';
  import { useDrag, useMetadata, useParameter, usePosition, useText } from 'parasync/react';`;
const ROOT = `${IMPORTS} window.root = createRoot(target); const show = (app) => root.render(<StrictMode>{app}</StrictMode>);`;

describe('React in a browser, under StrictMode', () => {
  const open = useApps();

  it('renders each view, and lets go on unmount', async () => {
    const page = await open(`${ROOT}
      function Views() {
        const [value, set] = useParameter(a);
        return <output onClick={() => set(value + 5)}>{useMetadata(a).label} {useText(a)} {usePosition(a)}</output>;
      }
      show(<Views />);`);
    await page.getByText('A 20 0.2').click();
    await page.evaluate(`a.setMetadata({ label: 'Drive', unit: 'x' })`);
    await shows(page, 'Drive 25 x 0.25');
    await page.evaluate('root.unmount()');
    expect(await isHeard(page)).to.equal(false);
  });

  it("drags the manual's knob through its renders as one undo step, and keeps the focus for another parameter", async () => {
    const page = await open(
      `${ROOT} import { Knob } from 'recipe';
      window.steps = new core.History(set);
      (window.choose = (parameter) => show(<Knob parameter={parameter} history={steps} />))(a);`,
      { recipe: recipe('React') },
    );
    await turnKnob(page, 100);
    expect(await page.evaluate('a.value')).to.be.within(67, 73);
    await page.getByRole('button', { name: 'Undo' }).click();
    await page.getByRole('button', { disabled: true }).waitFor();
    await page.getByRole('slider', { name: 'A' }).focus();
    await page.evaluate('choose(b)');
    await page.getByRole('slider', { name: 'B' }).waitFor();
    await page.keyboard.press('End');
    expect(await page.evaluate('[a.value, b.value]')).to.eql([20, 100]);
    await page.evaluate('root.unmount(), steps.dispose()');
    expect(await isHeard(page)).to.equal(false);
  });

  it('renders nothing for a move, and ends the gesture of a knob that goes in a drag', async () => {
    const page = await open(`${ROOT}
      window.renders = 0;
      const Knob = () => (renders++, <div className="knob" ref={useDrag(a)} />);
      show(<Knob />);`);
    await page.getByRole('slider').hover();
    const before = await page.evaluate('renders');
    await page.mouse.down();
    await page.mouse.move(30, 180, { steps: 5 });
    expect(await page.evaluate('[renders, a.value > 30, a.gestures.length]')).to.eql([before, true, 1]);
    expect(await page.evaluate('root.unmount(), a.gestures.length')).to.equal(0);
  });

  it('makes parameters in a component with redefine', async () => {
    const page = await open(`${ROOT}
      function Own() {
        const own = useMemo(() => registry.redefine('own', { on: { type: 'boolean' } }), []);
        return <output>{String(useParameter(own.get('on'))[0])}</output>;
      }
      show(<Own />);`);
    await shows(page, 'false');
    await page.evaluate(`registry.get('own/on').set(true)`);
    await shows(page, 'true');
  });

  it("gives the elements their properties, and shares the app's history with the panel", async () => {
    const page =
      await open(`${ROOT} import { useHistory } from 'parasync/react'; import { definePanel } from 'parasync/ui';
      const steps = new core.History(set);
      definePanel();
      const App = () => <>
        <output>{String(useHistory(steps).canUndo)}</output>
        <parasync-control parameter={b} look="knob" />
        <parasync-panel scope={set} history={steps} />
      </>;
      show(<App />);`);
    await page.locator('parasync-control').getByRole('slider', { name: 'B' }).press('End');
    await shows(page, 'true');
    await page.locator('parasync-panel').getByRole('button', { name: 'Undo' }).click();
    await shows(page, 'false');
    expect(await page.evaluate('b.value')).to.equal(70);
  });

  it("hydrates a server's markup", async () => {
    const page = await open(
      `${IMPORTS} import { renderToString } from 'react-dom/server'; import { Knob } from 'recipe';
      const app = <StrictMode><Knob parameter={a} history={new core.History(set)} /></StrictMode>;
      target.innerHTML = renderToString(app);
      hydrateRoot(target, app);`,
      { recipe: recipe('React') },
    );
    await page.getByRole('slider').press('End');
    await page.getByText('A: 100').waitFor();
  });

  it('hydrates what a server rendered before a restore, and then shows the restored value', async () => {
    const page = await open(`${IMPORTS} import { renderToString } from 'react-dom/server';
      const knob = registry.createSuper('desk', 'knob');
      knob.bindFrom(a);
      const Views = () => <output>{useText(a)} {usePosition(knob)} {useParameter(b)[0]}</output>;
      a.set(30);
      b.set(5);
      target.innerHTML = renderToString(<Views />);
      localStorage.setItem('k', JSON.stringify({ format: 1, values: { a: 80, b: 9 } }));
      core.persist(set, localStorage, 'k');
      b.set(5);
      window.problems = [];
      hydrateRoot(target, <StrictMode><Views /></StrictMode>, { onRecoverableError: (error) => problems.push(error.message) });`);
    await shows(page, '80 0.8 5');
    expect(await page.evaluate('problems')).to.eql([]);
  });
});

describe('React without a browser', () => {
  const { useDrag, useHistory, useMetadata, useParameter, usePosition, useText } = hooks;

  it('renders the hooks on a server, and leaves no listener', () => {
    const { registry, make } = setUp();
    const level = make(number({ metadata: { label: 'Level' } }));
    const history = new History(registry);
    level.set(5);
    function Knob() {
      const views = [useMetadata(level).label, useParameter(level)[0], usePosition(level), useText(level)];
      return createElement('p', { ref: useDrag(level) }, `${views} ${useHistory(history).canUndo}`);
    }
    expect(renderToString(createElement(Knob))).to.equal('<p>Level,5,0.05,5.00 true</p>');
    history.dispose();
    expect(level.firstListener).to.equal(undefined);
  });

  it('names the hook that got a wrong argument', () => {
    for (const [name, hook] of Object.entries<any>(hooks))
      for (const wrong of [undefined, 5, {}])
        refusal('INVALID_VALUE', () => renderToString(createElement(() => hook(wrong))), new RegExp(`^${name}: `));
  });

  it("types the elements for JSX, beside an app's own declaration @integration", () => {
    const head = `import { ParametersRegistry } from 'parasync'; import type {} from 'parasync/react';
      const synth = new ParametersRegistry().define('s', { on: { type: 'boolean' } });`;
    const files = {
      'ours.tsx': `${head}
        <parasync-panel scope={synth} heading="Synth" className="wide" key="a" ref={(panel) => panel?.notify('Hello')}><b slot="toolbar" /></parasync-panel>;
        <parasync-panel history={undefined} midi={() => Promise.reject()} />;
        <parasync-control parameter={synth.get('on')} look="knob" />;
        // @ts-expect-error
        <parasync-control look="dial" />;
        // @ts-expect-error
        <parasync-panel scope="synth" />;
        // @ts-expect-error
        <parasync-panel notify={() => {}} />;`,
      'own.tsx': `${head} import type { ParasyncPanel } from 'parasync/ui';
        declare module 'react' { namespace JSX { interface IntrinsicElements {
          'parasync-panel': React.HTMLAttributes<ParasyncPanel> & Partial<Pick<ParasyncPanel, 'scope' | 'heading'>>;
        } } }
        <parasync-panel scope={synth} />;`,
    };
    // Inside the package, so that its name resolves.
    const folder = '.scratch/jsx';
    mkdirSync(folder, { recursive: true });
    try {
      for (const [name, code] of Object.entries(files)) {
        writeFileSync(`${folder}/${name}`, code);
        expect(compileErrors([`${folder}/${name}`])).to.equal('');
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
  });
});
