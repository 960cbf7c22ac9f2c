import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { mapText, parameterTable, structure } from '../adapters/support.js';
import { cli, CLI, expect, fileWith, folderWith } from '../support/helpers.js';

const fileOf = (body) => fileWith('a.vstxml', structure(body));
const mapOf = (text) => fileWith('a.toml', mapText([]) + text);
const repeat = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('');

describe('parasync inspect @integration', () => {
  it('prints the tree, or JSON', () => {
    const { stdout, stderr, status } = cli('inspect', 'examples/synth.vstxml');
    expect([status, stderr]).to.eql([0, '']);
    expect(stdout).to.match(/^ +Filter\n +20 +Mode +stringArray +Low-pass, Band-pass, High-pass +Low-pass$/m);
    const { parameters, warnings } = JSON.parse(cli('inspect', 'examples/synth.vstxml', '--json').stdout);
    expect([parameters.length, Object.keys(parameters[0]), warnings]).to.eql([
      43,
      ['index', 'path', 'spec', 'metadata', 'text'],
      [],
    ]);
  });

  it('prints the same JSON for a set of any size', () => {
    for (const size of [0, 250]) {
      const { stdout } = cli('inspect', '--json', fileOf(repeat(size, (i) => `<Param id="${i}"/>`)));
      const parsed = JSON.parse(stdout);
      expect([parsed.parameters.length, stdout]).to.eql([size, `${JSON.stringify(parsed, null, 2)}\n`]);
    }
  });

  it("keeps a file's words as text in a terminal, JSON, Markdown and XML", () => {
    const label = 'L <> M | "A&B" \u001b[2J\u009b\u202e\u2066\u2028.';
    const file = fileWith('a.toml', mapText([`name = ${JSON.stringify(label)}`]));
    const [tree, json, markdown, xml] = [[], ['--json'], ['--markdown'], ['--vstxml']].map(
      (flags) => cli('inspect', file, ...flags).stdout,
    );
    expect([tree, json, markdown, xml].join('').replaceAll('\n', '')).not.to.match(/[\p{Cc}\u202e\u2066\u2028]/u);
    expect(JSON.parse(json).parameters[0].metadata.label).to.equal(label);
    expect(markdown).to.include('| L \\<\\> M \\| "A\\&B" ');
    expect(xml).to.include('name="L &lt;&gt; M | &quot;A&amp;B&quot; ');
  });

  it('exits 1 for bad input and 2 for wrong usage, without a stack trace', () => {
    const runs = [
      ['inspect', 'absent.vstxml'],
      ['inspect'],
      ['inspect', 'a', '--json', '--vstxml'],
      ['inpsect'],
      [],
    ].map((args) => cli(...args));
    expect(runs.map(({ status, stdout }) => [status, stdout])).to.eql([1, 2, 2, 2, 2].map((status) => [status, '']));
    for (const { stderr } of runs)
      expect(stderr)
        .to.match(/\S/)
        .and.not.match(/\n\s+at /);
    expect(cli('--version').stdout.trim()).to.equal(JSON.parse(readFileSync('package.json', 'utf8')).version);
    expect(cli('inspect', '--help').stdout).to.include('Examples:');
  });

  it('takes a closed pipe as no error', () => {
    const file = fileOf(repeat(5000, (i) => `<Param id="${i}"/>`));
    const { stderr, status } = spawnSync(
      'bash',
      ['-o', 'pipefail', '-c', '"$0" "$1" inspect "$2" | head -1', process.execPath, CLI, file],
      { encoding: 'utf8' },
    );
    expect([status, stderr]).to.eql([0, '']);
  });

  const multiplied = (leaf) =>
    `${repeat(10, (level) => `<Template name="T${level}">${repeat(10, (i) => `<Group name="G${i}" template="T${level + 1}" values="n=n*10+${i}"/>`)}</Template>`)}
    <Template name="T10">${leaf}</Template><Group template="T0" values="n=0"/>`;
  const entities = `<!DOCTYPE x [<!ENTITY e0 "ha">${repeat(30, (i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`)}]>`;
  const withEveryFeature = (count) =>
    `parameter=[${repeat(
      count,
      (i) => `{index=${i},valueMaximum=${i + 2},quantizeMinimum=0,quantizeMaximum=${i + 1},unusedIf="p${i >> 1}",
        valueToString={valueExpression="p${i >> 2}*${i}"}},`,
    )}]`;
  const extremes: [string, () => string, number, RegExp][] = [
    ['templates that multiply', () => fileOf(multiplied('<Param id="n"/>')), 1, /100,000 parameters/],
    ['empty templates that multiply', () => fileOf(multiplied('')), 0, /^$/],
    ['10,000 nested groups', () => fileOf('<Group>'.repeat(10_000) + '</Group>'.repeat(10_000)), 1, /64 levels/],
    [
      'nested entities',
      () => fileWith('a.vstxml', entities + structure('<Param id="0" name="&e30;"/>')),
      0,
      /kept as written/,
    ],
    ['millions of elements', () => fileOf('<a/>'.repeat(4e6)), 1, /limit/],
    [
      'a huge group name over many parameters',
      () => fileOf(`<Group name="${'g'.repeat(1e6)}">${repeat(5000, (i) => `<Param id="${i}"/>`)}</Group>`),
      1,
      /paths/,
    ],
    ['100,000 parameters', () => fileOf(repeat(100_000, (i) => `<Param id="${i}" name="Level ${i}"/>\n`)), 0, /^$/],
    ['deeply nested TOML', () => fileWith('a.toml', `a = ${'['.repeat(10_000)}`), 1, /64 levels/],
    ['a TOML key with 20,000 dots', () => mapOf(`z${'.z'.repeat(20_000)} = 1`), 1, /64 levels/],
    ['a million TOML parameters', () => mapOf(`parameter=[${'{index=1},'.repeat(1e6)}]`), 1, /100,000 parameters/],
    ['millions of TOML tables', () => mapOf(`z=[${'{},'.repeat(5e6)}]`), 1, /2,000,000 tables and lists/],
    ['millions of TOML list items', () => mapOf(`z=[${'0,'.repeat(8e6)}]`), 0, /z is an unknown key/],
    ['millions of TOML escapes', () => mapOf(`z="${'a\\n'.repeat(5e6)}"`), 0, /z is an unknown key/],
    ['millions of TOML texts', () => mapOf(parameterTable(`index=0\nvalueTexts=[${'0,'.repeat(8e6)}]`)), 1, /size/],
    ['a million TOML modules', () => fileWith('a.toml', `plugin.module=[${'{},'.repeat(999_000)}]`), 1, /size/],
    ['TOML parameters with every feature, up to the limit', () => mapOf(withEveryFeature(44_000)), 0, /^$/],
    ['TOML parameters with every feature, past the limit', () => mapOf(withEveryFeature(46_000)), 1, /size/],
    [
      'a warning among many TOML values',
      () =>
        mapOf(`${repeat(1500, (i) => parameterTable(`index=${i}\nvalueTexts=[${repeat(128, (j) => `${j},`)}]`))}z=1`),
      0,
      /a.toml:4507:1: warning/,
    ],
    [
      '100,000 TOML parameters with quantized ranges',
      () =>
        mapOf(
          repeat(100_000, (i) =>
            parameterTable(
              `index=${i}\nname="P ${i}"\nvalueMinimum=-12\nvalueMaximum=12\nquantizeMinimum=-12\nquantizeMaximum=12`,
            ),
          ),
        ),
      0,
      /^$/,
    ],
  ];
  for (const [name, file, status, message] of extremes) {
    it(`ends cleanly within a heap of 256 MB: ${name}`, () => {
      const run = cli('inspect', file());
      expect([run.status, run.stderr]).to.satisfy(
        ([code, text]) => code === status && message.test(text),
        run.stderr.slice(0, 500),
      );
    });
  }
});

describe('parasync check @integration', () => {
  it('lists every finding of every file, with the line and a caret', () => {
    const xml = fileOf('<Param name="A"/>\n\t<Param id="1" lable="dB"/>\n<Group template="T"/>');
    const map = fileWith('b.toml', mapText(['unusedIf = "y"', 'hide = 3']));
    const { stdout, status } = cli('check', xml, map, 'absent.toml', 'examples/echo.toml');
    const heads = stdout.match(/[\w.]+(:\d+:\d+)?: (error|warning):/g);
    expect(heads).to.eql([
      'a.vstxml:2:1: error:',
      'a.vstxml:3:16: warning:',
      'a.vstxml:4:8: error:',
      'b.toml:9:1: error:',
      'b.toml:12:1: error:',
      'absent.toml: error:',
    ]);
    expect(stdout)
      .to.include(`\n      <Param id="1" lable="dB"/>\n${' '.repeat(20)}^\n`)
      .and.include('4 files: 5 errors, 1 warning');
    expect(status).to.equal(1);
  });

  it("prints nothing but its own findings for a bundle whose Info.plist has HTML's entities", () => {
    const folder = folderWith({
      'a.vst/Contents/Info.plist': `<plist><dict><key>Note</key><string>&copy; A & B</string>
        <key>CFBundleName</key><string>Inner</string></dict></plist>`,
      'a.vst/Contents/Resources/Inner.vstxml': structure('<Param id="0"/>'),
    });
    const { stdout, stderr } = cli('check', `${folder}/a.vst`);
    expect([stdout, stderr]).to.eql(['1 file: 0 errors, 0 warnings\n', '']);
  });

  it('finds a pattern that cannot be matched in time', () => {
    const pattern = `parameterNameRegexPattern = '${'(.*)'.repeat(7)}\\1\\2\\3\\4\\5\\6\\7:'`;
    expect(cli('check', fileWith('a.toml', mapText([''], pattern))).stdout).to.match(
      /:2:1: error: .*parameterNameRegexPattern/,
    );
  });

  it('passes a file that has only warnings', () =>
    expect(cli('check', fileOf('<Param id="0" x="1"/>')).status).to.equal(0));
});

describe('the built package @integration', () => {
  it('finds the name of a bundle in an old-style property list', () => {
    const folder = folderWith({
      'A.vst/Contents/Info.plist': '{ CFBundleName = Echo; }',
      'A.vst/Contents/Resources/Echo.vstxml': structure('<Param id="0" name="Time"/>'),
    });
    expect(cli('inspect', `${folder}/A.vst`).stdout).to.include('Time');
  });
});
