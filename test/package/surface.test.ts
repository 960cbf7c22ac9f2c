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

  const STATE = `export { ParametersRegistry, batch, link, capturePreset, applyPreset, History } from 'parasync';`;
  async function sizeOf(contents) {
    const stdin = { contents, resolveDir: process.cwd() };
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
    expect(['immer', 'rxjs', 'tslib', 'uuid']).to.include.members([...packages]);
    return gzipSync(outputFiles[0].contents, { level: 9 }).length;
  }

  // The first two are above their budgets, and docs/performance.md says by how much.
  for (const [name, contents, ceiling, base] of [
    ['the registry', `export { ParametersRegistry } from 'parasync';`, 24_250],
    ['the registry with presets and undo', STATE, 32_500],
    ['a timeline, on top of those,', `${STATE} export { Timeline } from 'parasync/time';`, 4000, STATE],
    ['modulation, on top of those,', `${STATE} export { Modulation } from 'parasync/modulation';`, 4000, STATE],
    ['the audio side', `export * from 'parasync/realtime/processor';`, 13_000],
  ] as [string, string, number, string?][])
    it(`bundles ${name} with rxjs, immer and uuid alone, to at most ${ceiling} bytes minified and gzipped`, async () => {
      expect((await sizeOf(contents)) - (base ? await sizeOf(base) : 0)).to.be.at.most(ceiling);
    });
});
