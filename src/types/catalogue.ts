import { fail, type Subject } from '../errors/error.js';
import { notOneOf } from '../errors/wording.js';
import { BlobDomain } from './blob.js';
import { BooleanDomain } from './boolean.js';
import { DecibelDomain } from './decibel.js';
import { sameDomain, type Domain } from './domain.js';
import { refuseField, type Fields } from './fields.js';
import { FrequencyDomain } from './frequency.js';
import { IntegerDomain } from './integer.js';
import { NumberArrayDomain } from './number-array.js';
import { NumberDomain } from './number.js';
import type { Role, Spec } from './spec.js';
import { StringArrayDomain } from './string-array.js';
import { StringDomain } from './string.js';
import { VoidDomain } from './void.js';

interface DomainClass {
  readonly fields: readonly string[];
  new (fields: Fields, subject: Subject): Domain;
}

const TYPES: Readonly<Record<Spec['type'], DomainClass>> = {
  number: NumberDomain,
  integer: IntegerDomain,
  decibel: DecibelDomain,
  frequency: FrequencyDomain,
  boolean: BooleanDomain,
  string: StringDomain,
  numberArray: NumberArrayDomain,
  stringArray: StringArrayDomain,
  blob: BlobDomain,
  void: VoidDomain,
};

const ROLES: readonly Role[] = ['output', 'momentary', 'setting', 'event'];

function checkRole(role: Role, { initial }: Domain, subject: Subject): Role {
  if (!ROLES.includes(role)) fail('INVALID_DEFINITION', subject, `the role ${notOneOf(role, ROLES)}`);
  if (role === 'momentary' && initial !== false)
    fail('INVALID_DEFINITION', subject, 'only a boolean that starts as false can be momentary.');
  return role;
}

/** Checks a definition's spec. Its `metadata` is the caller's to check. */
export function createDomain(definition: unknown, subject: Subject): Domain {
  if (typeof definition !== 'object' || !definition)
    refuseField(subject, 'the definition', definition, 'an object with a type');
  const { type, role } = definition as Spec;
  const Type = typeof type === 'string' ? TYPES[type] : undefined;
  if (!Type?.fields) fail('INVALID_DEFINITION', subject, `the type ${notOneOf(type, Object.keys(TYPES))}`);
  for (const field in definition) {
    if (field !== 'type' && field !== 'metadata' && field !== 'role' && !Type.fields.some((own) => own === field))
      fail('INVALID_DEFINITION', subject, `the field ${notOneOf(field, ['type', ...Type.fields, 'role', 'metadata'])}`);
  }
  const domain = new Type(definition as Fields, subject);
  if (role !== undefined) domain.role = checkRole(role, domain, subject);
  return domain;
}

const domains = new WeakMap<Spec, Domain>();

/** The behaviour of a parameter's current spec, for the layers that see parameters only from outside. */
export function behaviourOf(parameter: Subject & { readonly spec: Spec }): Domain {
  const { spec } = parameter;
  let domain = domains.get(spec);
  if (!domain) domains.set(spec, (domain = createDomain(spec, parameter)));
  return domain;
}

/** Whether a spec differs from the parameter's in nothing but its default and role. */
export function hasDomainOf(parameter: Subject & { readonly spec: Spec }, spec: Spec): boolean {
  return parameter.spec === spec || sameDomain(behaviourOf(parameter), behaviourOf({ path: parameter.path, spec }));
}
