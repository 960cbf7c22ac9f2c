import { fail, type Subject } from '../../errors/error.js';
import { ParametersRegistry } from '../../registry/registry.js';
import { refuseSecondCopy } from '../../synapse/index.js';

/** Checks what `connect` and `startHub` both take. It shows neither value: a misplaced one may be a token. */
export function checkRegistryAndOptions(subject: Subject, registry: unknown, options: unknown): void {
  if (!(registry instanceof ParametersRegistry)) {
    if (typeof (registry as ParametersRegistry | undefined)?.defineIndexed === 'function')
      refuseSecondCopy({ path: `${subject.path}'s registry` });
    fail('INVALID_VALUE', subject, 'the first argument must be a ParametersRegistry.');
  }
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    fail('INVALID_VALUE', subject, 'the options must be an object, such as { token }.');
}
