import { isPlainObject } from '../../data/json.js';
import { fail, type Subject } from '../../errors/error.js';
import { show, suggest } from '../../errors/wording.js';
import type { Grant } from '../host/rights.js';
import { MAX_PATTERN_LENGTH } from '../protocol/messages.js';
import { isName, MAX_NAME_LENGTH } from '../protocol/people.js';

/** A person with a token of their own, who may set values and hold controls, and nothing else. */
export interface User {
  /** What the others see. */
  readonly name: string;
  /** What they present to get in. */
  readonly token: string;
  /** A pattern, or a list of them, of what they may set. Without one they only watch. */
  readonly write?: string | readonly string[];
  /** A pattern, or a list of them, of what they receive; everything by default. */
  readonly read?: string | readonly string[];
}

const FIELDS = ['name', 'token', 'write', 'read'];
const MAX_USERS = 10_000;
const MAX_PATTERNS = 1000;

export function isToken(token: unknown): token is string {
  return typeof token === 'string' && token !== '' && token.length <= 1024;
}

function isPattern(pattern: unknown): pattern is string {
  return typeof pattern === 'string' && pattern !== '' && pattern.length <= MAX_PATTERN_LENGTH;
}

/**
 * Each user's grant, by token. `taken` are the hub's own tokens. An error quotes nothing but a name, since a token may
 * stand in any other place by mistake.
 */
export function readUsers(subject: Subject, users: unknown, taken: readonly unknown[]): Map<string, Grant> {
  if (!Array.isArray(users) || users.length > MAX_USERS)
    fail('INVALID_VALUE', subject, 'the users are a list of up to 10,000, such as [{ "name": …, "token": … }].');
  const grants = new Map<string, Grant>();
  for (const [index, user] of (users as unknown[]).entries()) {
    const fields = (isPlainObject(user) ? user : {}) as Partial<Record<keyof User, unknown>>;
    const { name, token, write = [], read } = fields;
    const who = `user ${index + 1}${isName(name) && name !== token ? `, ${show(name)},` : ''}`;
    const refuse = (problem: string): never => fail('INVALID_VALUE', subject, `${who} ${problem}`);
    const patternsOf = (field: string, given: unknown): string[] => {
      const patterns: unknown[] = Array.isArray(given) ? [...given] : [given];
      if (patterns.length <= MAX_PATTERNS && patterns.every(isPattern)) return patterns;
      return refuse(
        `needs as "${field}" a pattern of 1 to ${MAX_PATTERN_LENGTH} characters, or a list of up to 1,000.`,
      );
    };
    // A misspelt `read` would show the user everything.
    const unknown = Object.keys(fields).find((key) => !FIELDS.includes(key));
    if (unknown !== undefined) refuse(`has a field that is none of ${FIELDS.join(', ')}.${suggest(unknown, FIELDS)}`);
    if (!isName(name)) return refuse(`needs a "name" of 1 to ${MAX_NAME_LENGTH} characters.`);
    if (!isToken(token)) return refuse('needs a "token", which is a string of 1 to 1,024 characters.');
    if (taken.includes(token)) refuse("has one of the hub's own tokens. Give each a different one.");
    if (grants.has(token)) refuse(`has the token of ${show(grants.get(token)!.name)}. Give each a different one.`);
    const grant = {
      name,
      write: patternsOf('write', write),
      read: read === undefined ? undefined : patternsOf('read', read),
    };
    // Such a token could not be typed into the page, and such a pattern would match nothing.
    if ([token, ...grant.write, ...(grant.read ?? [])].some((text) => text !== text.trim()))
      refuse('has a token or a pattern that starts or ends with a space.');
    grants.set(token, grant);
  }
  return grants;
}
