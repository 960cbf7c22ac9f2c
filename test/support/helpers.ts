import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import fc from 'fast-check';
import { findCommand } from '../../scripts/programs.mjs';
import { ParametersRegistry, ParasyncError, type Clock } from '../../src/index.js';
import { suiteClock } from './clock.js';

fc.configureGlobal({ seed: 7411, numRuns: 200 });

export { expect, fc, sleep };

export const number = (fields = {}) => ({ type: 'number' as const, min: 0, max: 100, ...fields });

/** A registry that keeps what it reports, and a short way to add to it. */
export function setUp(clock: Clock | undefined = suiteClock) {
  const errors: any[] = [];
  const registry = new ParametersRegistry({ onError: (error) => errors.push(error), clock });
  let count = 0;
  return {
    registry,
    errors,
    make: (definition: any = number()): any => registry.create('test', `p${count++}`, definition),
    makeSuper: (definition?: any) => registry.createSuper('test', `p${count++}`, definition),
  };
}

export function record(parameter) {
  const values: any[] = [];
  parameter.onChange((value) => values.push(value));
  return values;
}

export function collect(stream) {
  const items: any[] = [];
  stream.subscribe({ next: (item) => items.push(item), complete: () => items.push('complete') });
  return items;
}

function expectError(error, code, message) {
  expect(error, 'the error').to.be.instanceOf(ParasyncError);
  expect(error.code, error.message).to.equal(code);
  expect(error.message).to.match(message);
  return error;
}

export function refusal(code, action, message = /./) {
  let error;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  return expectError(error, code, message);
}

export async function rejection(code, promise, message = /./) {
  return expectError(
    await promise.then(
      () => undefined,
      (error) => error,
    ),
    code,
    message,
  );
}

export async function until(condition, ms = 20_000) {
  for (const end = Date.now() + ms; !(await condition()); await sleep(5)) {
    if (Date.now() > end) throw new Error(`never became true: ${condition}`);
  }
}

let scratchRoot;

/** A new folder with these files in it. It is removed when the run ends. */
export function folderWith(files = {}) {
  if (!scratchRoot) {
    scratchRoot = mkdtempSync(join(tmpdir(), 'parasync-test-'));
    process.on('exit', () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  const folder = mkdtempSync(join(scratchRoot, 'case-'));
  for (const [name, content] of Object.entries<any>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const fileWith = (name, content) => join(folderWith({ [name]: content }), name);

export const CLI = resolve('dist/cli/main.js');

export function cli(...args) {
  return spawnSync(process.execPath, ['--max-old-space-size=256', CLI, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 50_000,
  });
}

export const findProgram = findCommand;

/** Skips a suite loudly when a program is missing, and fails it under CI. Call it from a `before` hook. */
export function requireProgram(context, path, howToInstall) {
  if (path) return path;
  const message = `"${context.test.parent.fullTitle()}" needs a program that is missing. Install it with: ${howToInstall}`;
  if (process.env.CI === 'true') throw new Error(message);
  console.warn(`\n!!! SKIPPED: ${message}\n`);
  return context.skip();
}
