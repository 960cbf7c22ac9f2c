import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, buildBinary } from 'plist';
import { loadFile } from '../../src/adapters/node/index.js';
import { expect, fileWith, folderWith, rejection, setUp } from '../support/helpers.js';
import { bundleWith, mapText, paths, plugin, port, structure } from './support.js';

const load = async (path, options?) => paths(await loadFile(setUp().registry, path, options));
const named = (name) => structure(`<Param id="0" name="${name}"/>`);
const dll = (name) => `test/adapters/dlls/${name}.dll`;

describe('loadFile', () => {
  it('knows a file by its extension in any letter case, and names the namespace after it', async () => {
    expect(await load(fileWith('My PLUGIN.VSTXML', named('A')))).to.eql(['my-plugin/a']);
    expect(await load('examples/echo.toml', { namespace: 'rack/1' })).to.include('rack/1/echo/tape/time');
  });

  for (const name of ['chorus32', 'chorus64', 'chorus-debug', 'chorus-signed']) {
    it(`reads the resource of ${name}.dll`, async () =>
      expect(await load(dll(name))).to.eql([`${name}/depth`, `${name}/rate`]));
  }

  it("prefers the .vstxml beside a DLL to the DLL's resource", async () => {
    const folder = folderWith({ 'Chorus.dll': readFileSync(dll('chorus64')), 'CHORUS.VstXml': named('Beside') });
    expect(await load(join(folder, 'Chorus.dll'))).to.eql(['chorus/beside']);
  });

  for (const [kind, write] of Object.entries({ XML: build, binary: buildBinary })) {
    it(`finds the file of a bundle through its ${kind} Info.plist`, async () => {
      const folder = folderWith({
        'Renamed.vst/Contents/Info.plist': write({ CFBundleName: 'A & B' }),
        'Renamed.vst/Contents/Resources/Renamed.vstxml': named('Wrong'),
        'Renamed.vst/Contents/Resources/A & B.vstxml': named('Right'),
      });
      expect(await load(join(folder, 'Renamed.vst/'))).to.eql(['renamed/right']);
    });
  }

  it('points to the namespace when a second load of one file meets the first', async () => {
    const duo = (write) => write('delay') + write('reverb');
    const files = [
      bundleWith({ 'manifest.ttl': duo((name) => plugin([port(0, 'mix')], `urn:${name}`)) }),
      fileWith(
        'duo.toml',
        duo((name) => mapText([''], `name = "${name}"`).replace('[plugin]', '[[plugin]]')),
      ),
      fileWith('duo.json', '{ "parameters": { "mix": { "type": "boolean" } } }'),
    ];
    for (const file of files) {
      const { registry } = setUp();
      await loadFile(registry, file, { plugin: 'delay' });
      await rejection('DUPLICATE_ID', loadFile(registry, file, { plugin: 'reverb' }), /is in use.*option "namespace"/);
      await loadFile(registry, file, { plugin: 'reverb', namespace: 'reverb' });
      expect(registry.size).to.equal(2);
    }
  });

  it('names the cause when there is nothing to load', async () => {
    const cases: [string, RegExp][] = [
      ['absent.vstxml', /^absent.vstxml: .*no such file/],
      ['notes.vstxlm', /Did you mean ".vstxml"/],
      ['a.vstxml.txt', /If it is a .vstxml file, rename it/],
      ['a.xml', /end in .vstxml/],
      ['Synth.vst3', /A VST3 plug-in is not read\. Describe[^?]*$/],
      ['Synth.VST3/', /VST3 plug-in is not read/],
      ['Synth.vst.clap', /CLAP plug-in is not read/],
      ['Synth.component', /Audio Unit is not read/],
      ['synth.lv2.so', /Linux binary is not read/],
      ['synth.lv2/manifest.ttl', /load the .lv2 folder/],
      ['organ.dsp', /faust -json/],
      [fileWith('a.vstxml', ''), /is empty/],
      [join(folderWith({ 'a.toml/x': '' }), 'a.toml'), /folder/],
      [dll('no-resource'), /no VSTXML resource/],
      [fileWith('a.dll', 'text'), /not a Windows DLL/],
      [fileWith('a.dll', readFileSync(dll('chorus64')).subarray(0, 200)), /damaged or cut short/],
      [join(folderWith({ 'a.vst/Contents/x': '' }), 'a.vst'), /no Contents\/Resources\/a.vstxml/],
    ];
    for (const [path, message] of cases) await rejection('INVALID_FILE', load(path), message);
  });
});
