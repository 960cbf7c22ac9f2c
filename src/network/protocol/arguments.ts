import { fail, type Subject } from '../../errors/error.js';
import { checkOptions } from '../../errors/options.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { refuseSecondCopy } from '../../synapse/index.js';

/** Checks what every entry point takes, and gives a copy of the options. It shows no value: a misplaced one may be a token. */
export function readArguments<Options extends object>(
  subject: Subject,
  registry: ParametersRegistry,
  options: Options,
  known: readonly (keyof Options & string)[],
): Options {
  if (!(registry instanceof ParametersRegistry)) {
    if (typeof (registry as ParametersRegistry | undefined)?.defineIndexed === 'function')
      refuseSecondCopy({ path: `${subject.path}'s registry` });
    fail('INVALID_VALUE', subject, 'the first argument must be a ParametersRegistry.');
  }
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    fail('INVALID_VALUE', subject, 'the options must be an object, such as { token }.');
  checkOptions(registry, subject.path, options, known);
  return Object.fromEntries(known.map((key) => [key, options[key]])) as Options;
}
