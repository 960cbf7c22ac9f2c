import { join } from 'node:path';
import { loadFaustJson, loadTomlMap, loadVstXml } from '../../src/adapters/index.js';
import { loadFile } from '../../src/adapters/node/index.js';
import { expect, folderWith, setUp } from '../support/helpers.js';
import { mapText, structure } from './support.js';

const XML = structure('<Param id="0" name="Gain"/>');
const FAUST = { ui: [{ type: 'checkbox', label: 'On', address: '/fx/On' }] };

const LOADERS = {
  loadVstXml: (registry, options) => loadVstXml(registry, XML, options),
  loadTomlMap: (registry, options) => loadTomlMap(registry, mapText(['name = "Gain"']), options),
  loadFaustJson: (registry, options) => loadFaustJson(registry, FAUST, options),
  loadFile: (registry, options) => loadFile(registry, join(folderWith({ 'Fx.vstxml': XML }), 'Fx.vstxml'), options),
};

describe("a loader's options", () => {
  for (const [name, load] of Object.entries(LOADERS))
    it(`${name} reports an unknown key once, and loads all the same`, async () => {
      const { registry, errors } = setUp();
      await load(registry, { namespace: 'known', reported: [] });
      expect(errors).to.eql([]);
      for (const namespace of ['a', 'b']) expect((await load(registry, { namespace, reportd: [] })).size).to.equal(1);
      expect(errors.map(({ code }) => code)).to.eql(['INVALID_VALUE']);
      expect(errors[0].message).to.match(new RegExp(`^${name}: .*"reportd".*Did you mean "reported"`));
    });
});
