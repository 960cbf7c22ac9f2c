import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import ts from 'typescript';
import { expect } from '../support/helpers.js';

const LIST = 'test/package/public-names.txt';
const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Every exported name, and the members that this package declares on it. */
function publicSurface() {
  const entries = Object.entries<string>(exports)
    // parasync/browser is the union of others, which test/bundlers holds it to.
    .filter(([key, file]) => file.endsWith('.js') && key !== './browser')
    .map(([key, file]) => [`parasync${key.slice(1)}`, file.replace(/js$/, 'd.ts')]);
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext },
  );
  const checker = program.getTypeChecker();
  const isPublic = (node) =>
    !node.getSourceFile().fileName.includes('node_modules') &&
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const names: string[] = [];
  const loose: string[] = [];
  const findAny = (node) =>
    node.kind === ts.SyntaxKind.AnyKeyword ? loose.push(node.parent.getText()) : ts.forEachChild(node, findAny);
  for (const [entry, file] of entries) {
    for (const alias of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)!)!)) {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      symbol.declarations!.forEach(findAny);
      const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
      const members = hasMembers
        ? checker
            .getDeclaredTypeOfSymbol(symbol)
            .getProperties()
            .filter(({ declarations }) => declarations?.every(isPublic))
        : [];
      names.push(
        `${entry} ${alias.name}`,
        ...members.map((member) => `${entry} ${alias.name}.${checker.symbolToString(member)}`),
      );
    }
  }
  return { list: `${names.sort().join('\n')}\n`, loose };
}

describe('the package @integration', () => {
  it(`has the public names of ${LIST}, which UPDATE_NAMES=1 rewrites, and no "any" among them`, () => {
    const { list, loose } = publicSurface();
    if (process.env.UPDATE_NAMES) writeFileSync(LIST, list);
    expect([list, loose]).to.eql([readFileSync(LIST, 'utf8'), []]);
  });

  // Ceilings against growth. The budgets are lower, and docs/performance.md says by how much they are missed.
  const CEILINGS = {
    '{ ParametersRegistry }': 24_250,
    '{ ParametersRegistry, batch, link, capturePreset, applyPreset, History }': 32_500,
  };
  for (const [names, budget] of Object.entries(CEILINGS)) {
    it(`bundles ${names} of the core, with rxjs, immer and uuid alone, to at most ${budget} bytes minified and gzipped`, async () => {
      const stdin = { contents: `export ${names} from 'parasync';`, resolveDir: process.cwd() };
      const { outputFiles, metafile } = await build({
        stdin,
        bundle: true,
        minify: true,
        format: 'esm',
        write: false,
        metafile: true,
      });
      const packages = new Set(
        Object.keys(metafile.inputs).flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []),
      );
      expect([...packages].sort()).to.eql(['immer', 'rxjs', 'tslib', 'uuid']);
      expect(gzipSync(outputFiles[0].contents, { level: 9 }).length).to.be.at.most(budget);
    });
  }
});
