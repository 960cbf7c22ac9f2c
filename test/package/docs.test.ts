import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { compileErrors } from '../support/compile.js';
import { expect } from '../support/helpers.js';

// Inside the package, so that `import … from 'parasync'` resolves as it does for users.
const FOLDER = '.scratch/docs';
const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A block marked `ts browser` needs a page, and is only compiled here. */
const examples = pages.flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(tsx?)( browser)?\n([^]*?)^```/gm)].map(
    ([, extension, browser, code], i) => ({
      file: join(FOLDER, `${basename(page, '.md')}-${i + 1}.${extension}`),
      runs: !browser,
      code,
    }),
  ),
);

describe('the manual @integration', () => {
  before(() => {
    mkdirSync(FOLDER, { recursive: true });
    for (const { file, code } of examples) writeFileSync(file, code);
  });
  after(() => rmSync(FOLDER, { recursive: true }));

  it('has examples that compile', () => {
    expect(examples).to.not.have.length(0);
    expect(compileErrors(examples.map(({ file }) => file))).to.equal('');
  });

  for (const { file, code } of examples.filter(({ runs }) => runs)) {
    it(`has an example that prints what its "// →" comments say: ${basename(file)}`, async () => {
      const script = file.replace(/\.ts$/, '.mjs');
      writeFileSync(script, ts.transpile(code, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext }));
      const { stdout, stderr } = await promisify(execFile)(process.execPath, [script], { timeout: 20_000 });
      expect([stdout, stderr]).to.eql([[...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`).join(''), '']);
    });
  }

  it('lists each of its pages in its index', () => {
    const index = readFileSync('docs/README.md', 'utf8');
    expect(
      pages.filter((page) => basename(page) !== 'README.md' && !index.includes(`](${relative('docs', page)})`)),
    ).to.eql([]);
  });

  it('has no link to a heading that is not there', () => {
    const anchorOf = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-');
    const anchorsIn = (page) =>
      [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, text]) => anchorOf(text));
    const broken = pages.flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(/\]\(([^):#]*\.md)?#([^)]+)/g)]
        .filter(([, file, anchor]) => !anchorsIn(file ? join(dirname(page), file) : page).includes(anchor))
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).to.eql([]);
  });

  it('has no broken link', () => {
    const targets = pages.flatMap((page) =>
      [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) =>
        join(dirname(page), link),
      ),
    );
    expect(targets.filter((target) => !existsSync(target))).to.eql([]);
  });

  it('describes every error code', () => {
    const codes = readFileSync('src/errors/error.ts', 'utf8').match(/(?<=\| ')[A-Z_]+/g)!;
    expect(readFileSync('docs/reference/errors.md', 'utf8').match(/(?<=^\| `)[A-Z_]+/gm)).to.have.members(codes);
  });
});
