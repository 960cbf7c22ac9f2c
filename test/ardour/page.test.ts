import { bundle, serveScripts, useBrowser } from '../support/browser.js';
import { expect } from '../support/helpers.js';
import { standIn, stateOf } from './support.js';

describe('attachArdour in a page', () => {
  const open = useBrowser();

  it('writes through a map, and hears a change', async () => {
    const fake = await standIn(stateOf('FX', [['A', 'd', 0, 10, false, 5]]));
    const script = await bundle(`
      import { ParametersRegistry } from 'parasync';
      import { attachArdour } from 'parasync/ardour';
      const maps = { FX: '<VSTParametersStructure><Param id="0" name="Tone"/></VSTParametersStructure>' };
      export const daw = await attachArdour(new ParametersRegistry(), { url: '${fake.url}', maps });`);
    const site = await serveScripts({ '/app.js': script });
    try {
      const page = await open(site.url);
      await page.evaluate(
        `import('/app.js').then(({ daw }) => ((window.tone = daw.set.get('tone')).set(1), daw.flush()))`,
      );
      expect(fake.writes).to.eql([[0, 0, 0, 10]]);
      fake.say('strip_plugin_param_value', [0, 0, 0], [2.5]);
      await page.waitForFunction('tone.value === 0.25');
    } finally {
      site.close();
      fake.close();
    }
  });
});
