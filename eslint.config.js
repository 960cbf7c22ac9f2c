import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** What waits on a socket, a port or a file lock, whose other end knows nothing of a registry's clock. */
const OWN_TIMERS = [
  'src/clock/clock.ts',
  'src/midi/web-midi.ts',
  'src/network/{hub,stores,local}/**',
  'src/network/client/{connection,socket}.ts',
  'src/osc/{transports/*,query/server,advertise,start}.ts',
];
const message = "Wait by the registry's clock, with wait() or a SilenceTimer.";
const TIMERS = ['setTimeout', 'setInterval'];

export default tseslint.config(
  { ignores: ['dist', 'examples/*/dist', 'api', '.scratch', 'test/**/frozen'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser, ...globals.audioWorklet } } },
  {
    files: ['src/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': 'error', eqeqeq: 'error' },
  },
  {
    files: ['src/**/*.ts'],
    ignores: OWN_TIMERS,
    rules: {
      'no-restricted-globals': ['error', ...[...TIMERS, 'performance'].map((name) => ({ name, message }))],
      'no-restricted-properties': ['error', ...TIMERS.map((property) => ({ property, message }))],
      'no-restricted-imports': ['error', { patterns: [{ regex: '^(node:)?timers', message }] }],
    },
  },
  {
    // Tests hand the product what its types forbid.
    files: ['test/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['test/**/*.types.ts'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
);
