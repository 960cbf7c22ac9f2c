import { execFileSync } from 'node:child_process';
import { expect } from '../support/helpers.js';

const PROGRAM = `
  import { ParametersRegistry } from './dist/index.js';
  import { loadTomlMap } from './dist/adapters/index.js';
  let text = '[plugin]\\n[[plugin.module]]\\n';
  for (let i = 0; i < 1900; i++)
    text += \`[[plugin.module.parameter]]\\nindex = \${i}\\nvalueToString.valueExpression = "\${i}\${'+1'.repeat(490)}"\\n\`;
  const set = loadTomlMap(new ParametersRegistry(), text, { namespace: 'fx' });
  console.log([...set].every((parameter, i) => parameter.text === \`\${i + 490}.00\`), set.at(0).text);`;

describe('a map near the limit of its size @integration', () => {
  it('loads and prints 1.8 million tokens of expressions in a heap of 256 MB', () => {
    const output = execFileSync(process.execPath, ['--max-old-space-size=256', '--input-type=module', '-e', PROGRAM]);
    expect(`${output}`).to.equal('true 490.00\n');
  });
});
