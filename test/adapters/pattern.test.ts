import { RegExpParser } from '@eslint-community/regexpp';
import { compile } from '../../src/adapters/toml/pattern/program.js';
import { search } from '../../src/adapters/toml/pattern/search.js';
import { expect, fc, refusal } from '../support/helpers.js';
import { mapText, toml } from './support.js';

const syntaxOf = (source, ignoresCase = false) => ({ root: new RegExpParser().parsePattern(source), ignoresCase });

const ATOMS = ['a', 'a', 'b', 'K', ' ', '.', 'ä', 'ſ', '🎹', '[ab]', '[^a]', '[^]', '[]', '[🎹]', '[\\w-.]', '{', ']'];
const ESCAPES = ['\\w', '\\W', '\\s', '\\S', '\\d', '\\z', '\\p{L}', '\\x61', '\\cJ', '\\1', '\\2'];
const REPEATS = ['*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,3}?', '{2,}', '{0}'];
const { pattern } = fc.letrec<any>((tie) => ({
  pattern: fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }).map((parts) => parts.join('|')),
  sequence: fc.array(tie('term'), { maxLength: 3 }).map((parts) => parts.join('')),
  term: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'pattern' },
    fc.constantFrom(...ATOMS, ...ESCAPES, '^', '$', '\\b', '\\B'),
    fc.tuple(fc.constantFrom(...ATOMS, ...ESCAPES), fc.constantFrom(...REPEATS)).map((parts) => parts.join('')),
    fc
      .tuple(fc.constantFrom('(', '(', '(?:'), tie('pattern'), fc.constantFrom('', '', ...REPEATS))
      .map(([opener, inner, repeat]) => `${opener}${inner})${repeat}`),
    fc.tuple(fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'), tie('pattern')).map((parts) => `${parts.join('')})`),
  ),
}));
const name = fc.string({ unit: fc.constantFrom(...'aaabbAk\u212aSÄ1z \xa0\r\n🎹'), maxLength: 6 });

/** The label that a map with this pattern gives a reported name: its first group, or the whole name. */
function nameBy(source, reportedName) {
  const text = `[plugin]\nparameterNameRegexPattern = '${source}'\nparameterNameCaptureGroup = 1
    [[plugin.module]]\nname = "M"\nmatchingMode = "ParameterNames"\nparameter = [{ index = 0, matchedName = "Found" }]`;
  return toml(text, { reported: [{ index: 0, name: reportedName }] }).at(0).metadata.label;
}

describe("a map's regular expression", () => {
  it("matches as JavaScript's does", () => {
    fc.assert(
      fc.property(pattern, fc.boolean(), fc.array(name, { minLength: 8 }), (source: any, ignoresCase, names) => {
        const program = compile(syntaxOf(source, ignoresCase));
        for (const text of names) {
          const match = new RegExp(source, ignoresCase ? 'i' : '').exec(text);
          expect(search(program, text)).to.eql(match && [...match]);
        }
      }),
      { numRuns: +(process.env.RUNS ?? 400) },
    );
  });

  // JavaScript's own engine would not finish these within years.
  const CARELESS = [
    '^((?:\\w+ ?)+): .+$',
    '^(?!Empty)((?:\\w+ ?)+): .+$',
    '^(?=((?:\\w+ ?)+): )',
    '^((?:\\w*\\s?)*): .+$',
    '^((?:\\w+ ?)+): \\1?',
  ];
  for (const source of CARELESS) {
    it(`ends on a name that ${source} does not match`, () => {
      const long = 'Filter Envelope Attack Curve Modulation Depth Of The Second Voice In Layer B';
      expect([nameBy(source, long), nameBy(source, 'Found: x')]).to.eql([long, 'Found']);
    });
  }

  it('keeps look-arounds, back-references, named groups, large counts and (?i)', () => {
    const cases = [
      ['(?<=: )(\\w+)(?= \\d)', 'A: Found 1'],
      ['^(?<word>\\w+) \\k<word>$', 'Found Found'],
      ['(?i)^(\\w+) (\\w+) (\\w+) \\1 \\2 \\3$', 'Found a b FOUND A B'],
      ['^\\d{1,2000} (.+)', '12 Found'],
      ['(?<!x)(F\\w+)$', `${'a '.repeat(20_000)}Found`],
    ];
    for (const [source, reportedName] of cases) expect(nameBy(source, reportedName), source).to.equal('Found');
  });

  it('matches with thousands of alternatives or groups, and in a very long name', () => {
    const words = Array.from({ length: 3000 }, (_, i) => `q${i}`);
    const cases = [
      [`(?:${words.join('|')}|: )(\\w+)`, `${'x'.repeat(200)}: Found`],
      [
        `(Found)|${words
          .slice(1000)
          .map((word) => `(${word})`)
          .join('|')}`,
        `${'x'.repeat(100)} Found`,
      ],
      ['^.+ [0-9]+: (.+)$', `${'x'.repeat(100_000)} 1: Found`],
    ];
    for (const [source, reportedName] of cases) expect(nameBy(source, reportedName)).to.equal('Found');
  });

  it('is refused with its key, and without a plug-in, where it cannot be matched in time', () => {
    const load = (source) => () => toml(mapText([''], `ignoreIfRegexPattern = '${source}'`));
    const multiplying = `^${'(\\w*)'.repeat(8)}\\1\\2\\3\\4\\5\\6\\7\\8:`;
    expect(refusal('LIMIT_EXCEEDED', load(multiplying), /ignoreIfRegexPattern .*back-references/).line).to.equal(2);
    refusal('LIMIT_EXCEEDED', load('((a{999}){999}){999}'), /ignoreIfRegexPattern .*20,000/);
    refusal('LIMIT_EXCEEDED', load('('.repeat(9000) + ')'.repeat(9000)), /ignoreIfRegexPattern/);
    refusal('INVALID_FILE', load('(a'), /ignoreIfRegexPattern is not valid/);
  });

  it('is refused at the name that multiplies its work', () => {
    const source = `^x${'(\\w*)'.repeat(8)}\\1\\2\\3\\4\\5\\6\\7\\8:`;
    refusal('LIMIT_EXCEEDED', () => nameBy(source, 'x'.repeat(40)), /parameterNameRegexPattern .*"xxx/);
  });
});
