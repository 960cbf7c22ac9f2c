import type { Metadata } from '../synapse/index.js';
import type { Findings, Place } from './findings.js';
import { MAX_LEVELS, MAX_NAME_LENGTH } from './limits.js';

/** Stops at a parameter that lies too deep or has too long a name, in a format that spells its paths out. */
export function checkNames(path: string, { label, group }: Metadata, findings: Findings, place?: Place): void {
  const segments = path.split('/', MAX_LEVELS + 2);
  const groups: readonly string[] = Array.isArray(group) ? group : [];
  if (Math.max(segments.length - 1, groups.length) > MAX_LEVELS) findings.exceed(MAX_LEVELS, 'levels of groups', place);
  if ([...segments, ...groups, label].some((name) => typeof name === 'string' && name.length > MAX_NAME_LENGTH))
    findings.exceed(MAX_NAME_LENGTH, 'characters in one name', place);
}
