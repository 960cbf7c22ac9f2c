import { wait } from '../clock/clock.js';
import { messageOf, ParasyncError, refuseValue, type ErrorCode } from '../errors/error.js';
import { membersOf, observeScope, pathIn, registryOf, type Members, type Scope } from '../registry/scope.js';
import {
  afterDelivery,
  disposalReasonOf,
  isValueStored,
  kindOfWrite,
  KINDS,
  rampTargetOf,
  restingValueOf,
  type Parameter,
} from '../synapse/index.js';
import { applyLined } from './apply.js';
import { notingReplaced } from './before-restore.js';
import { formerPaths } from './former.js';
import { lineUp } from './line-up.js';
import { capture, readPreset, type Preset } from './preset.js';

/** The part of `localStorage` that `persist` uses. */
export interface TextStorage {
  /** The text under a key, or null if there is none. */
  getItem(key: string): string | null | undefined;
  /** Stores a text, or throws. */
  setItem(key: string, text: string): unknown;
}

type Entries = Pick<Preset, 'values' | 'specs'>;

const SUBJECT = { path: 'persist' };
const SETTLE_SECONDS = 0.25;
/** A value that never settles, such as a sensor's, is saved after this many waits. */
const MAX_WAITS = 20;
const MAX_COPIES = 10;
const PAGE_EVENTS = ['pagehide', 'visibilitychange'];

/** No storage keeps what a knob follows, so at the next visit a borrowed value would land in whatever it follows then. */
function isLeftOut(parameter: Parameter): boolean {
  return !isValueStored(parameter) || parameter.isFollower;
}

function merged(earlier: Entries, later: Entries): Entries {
  const specs = Object.entries(earlier.specs ?? {}).filter(([key]) => !Object.hasOwn(later.values, key));
  return { values: { ...earlier.values, ...later.values }, specs: { ...Object.fromEntries(specs), ...later.specs } };
}

function without(preset: Preset, keys: ReadonlySet<string>): Preset {
  const rest = <Item>(table: Record<string, Item>): Record<string, Item> =>
    Object.fromEntries(Object.entries(table).filter(([key]) => !keys.has(key)));
  return keys.size ? { ...preset, values: rest(preset.values), specs: preset.specs && rest(preset.specs) } : preset;
}

class Persistence {
  private readonly origin = { remote: true, storage: true };
  private readonly stopWatching: () => void;
  /** The entry as it was last read or written, and what it holds unless it is damaged. */
  private known: { text: string | undefined; preset?: Preset } = { text: undefined };
  /** By path, the parameters that were disposed while there were unsaved changes. */
  private readonly departed = new Map<string, Parameter>();
  /** The keys that the next save drops from the entry. */
  private readonly forgotten = new Set<string>();
  /** The keys whose values have changed here since the last save. Any other may be newer in the entry. */
  private readonly changed = new Set<string>();
  private saves = 0;
  /** Until the entry has been read, a value that nobody has touched is a mere default. */
  private isRestored = false;
  private cancelWait: (() => void) | undefined;
  private lastKeptAside: string | undefined;
  private isUnsaved = false;
  private isMoving = false;
  private hasReportedFailure = false;

  constructor(
    private readonly scope: Scope,
    private readonly storage: TextStorage,
    private readonly key: string,
  ) {
    this.attempt(() => this.restore());
    let isNew = false;
    this.stopWatching = observeScope(scope, (parameter) => this.watch(parameter, isNew));
    isNew = true;
    for (const type of PAGE_EVENTS) globalThis.addEventListener?.(type, this.save);
  }

  stop(): void {
    this.save();
    this.isUnsaved = false;
    this.stopWatching();
    for (const type of PAGE_EVENTS) globalThis.removeEventListener?.(type, this.save);
  }

  private readonly save = (): void => {
    this.cancelWait?.();
    this.cancelWait = undefined;
    if (!this.isUnsaved) return;
    this.attempt(() => {
      // Another tab, or another version of the app, may have stored entries that have no parameter here.
      const stored = this.read();
      const members = this.membersFor([...this.departed.values(), ...membersOf(this.scope).parameters]);
      const unwanted = members.keys.filter(
        (_, i) => !members.parameters[i]!.isFollower && members.parameters[i]!.metadata.stored === false,
      );
      const kept = stored && without(stored, new Set([...this.forgotten, ...unwanted]));
      const isDue = (parameter: Parameter): boolean => {
        const key = pathIn(this.scope, parameter);
        return this.changed.has(key) || !kept || (this.isRestored && !Object.hasOwn(kept.values, key));
      };
      const captured = capture(this.membersFor(members.parameters.filter(isDue)), isLeftOut, '', restingValueOf);
      const preset = kept ? { ...kept, ...merged(kept, captured) } : captured;
      const text = JSON.stringify(preset);
      if (text !== this.known.text) this.storage.setItem(this.key, text);
      this.known = { text, preset };
      this.departed.clear();
      this.forgotten.clear();
      this.changed.clear();
      this.saves++;
      this.isUnsaved = this.hasReportedFailure = false;
    });
  };

  private membersFor(parameters: readonly Parameter[]): Members {
    return { parameters, keys: parameters.map((one) => pathIn(this.scope, one)) };
  }

  private watch(parameter: Parameter, isNew: boolean): () => void {
    // The count spares each write but the first a search of the set.
    let markedAt = -1;
    const mark = (): void => {
      if (markedAt !== this.saves) this.changed.add(pathIn(this.scope, parameter));
      markedAt = this.saves;
    };
    const change = (): void => {
      if (isLeftOut(parameter) || parameter.value === undefined) return;
      mark();
      this.noteChange(rampTargetOf(parameter) === undefined);
    };
    // A parameter that a hub or another tab brings has their value, which is newer.
    if (isNew && kindOfWrite().answers !== KINDS.remote.answers) this.attempt(() => this.restoreLate(parameter));
    else if (isNew) mark();
    let isStored = isValueStored(parameter);
    const metadata = (): void => {
      if (isStored === (isStored = isValueStored(parameter))) return;
      mark();
      this.noteChange();
    };
    const value = (_: unknown, origin: unknown): void => void (origin === this.origin || change());
    const stop = parameter.observe({ value, spec: change, reassign: change, metadata });
    return (): void => {
      stop();
      if (disposalReasonOf(parameter) === 'forgotten') this.forget(parameter);
      else if (this.isUnsaved) this.departed.set(parameter.path, parameter);
    };
  }

  /** What it had under a former path would come back too. */
  private forget(parameter: Parameter): void {
    const { scope } = this;
    const start = 'list' in scope ? '' : `${scope.namespace}/`;
    const former = formerPaths(parameter, start.slice(0, -1)).filter(
      (path) => path.startsWith(start) && !registryOf(scope).has(path),
    );
    for (const path of [parameter.path, ...former]) this.forgotten.add(pathIn(scope, { path }));
    this.departed.delete(parameter.path);
    this.noteChange();
  }

  /** A ramp's target is known, and need not be waited for. */
  private noteChange(isMoving = true): void {
    this.isUnsaved = true;
    this.isMoving ||= isMoving;
    if (!this.cancelWait) this.saveWhenStill(MAX_WAITS);
  }

  /** A flag stands in for a `SilenceTimer`, whose reading of the clock would cost more than the write that it follows. */
  private saveWhenStill(waitsLeft: number): void {
    this.isMoving = false;
    const check = (): void => (this.isMoving && waitsLeft > 1 ? this.saveWhenStill(waitsLeft - 1) : this.save());
    this.cancelWait = wait(registryOf(this.scope).clock, SETTLE_SECONDS, check);
  }

  private restore(): void {
    const preset = this.read();
    if (preset) this.apply(membersOf(this.scope), preset);
    this.isRestored = true;
  }

  private restoreLate(parameter: Parameter): void {
    // A parameter that is made again gets the value that it had a moment ago.
    const members = this.membersFor([parameter]);
    const former = this.departed.get(parameter.path);
    const { preset } = former ? { preset: capture(this.membersFor([former]), isLeftOut) } : this.known;
    if (preset && (former || !this.forgotten.has(members.keys[0]!))) this.apply(members, preset);
  }

  private apply(members: Members, preset: Preset): void {
    const options = { missing: 'keep', origin: this.origin } as const;
    const lined = lineUp(preset, members);
    const { rejected } = notingReplaced(members.parameters, () => applyLined(members, lined, options, isLeftOut));
    if (!rejected.length || preset !== this.known.preset) return;
    this.keepAside(this.known.text!, `has a value for ${rejected[0]} that no longer fits.`);
    for (const key of rejected) this.changed.add(key);
  }

  /** Throws rather than let a damaged entry be overwritten before it has been kept aside. */
  private read(): Preset | undefined {
    const text = this.storage.getItem(this.key) ?? undefined;
    if (text === this.known.text) return this.known.preset;
    if (text !== undefined && typeof text !== 'string') refuseValue({ path: 'getItem' }, text, 'a text');
    let preset: Preset | undefined;
    try {
      if (text !== undefined) preset = readPreset(text);
    } catch (error) {
      this.keepAside(text!, `cannot be read (${messageOf(error)})`, (error as ParasyncError).code);
    }
    this.known = { text, preset };
    return preset;
  }

  private keepAside(text: string, problem: string, code: ErrorCode = 'INVALID_FILE'): void {
    if (text === this.lastKeptAside) return;
    let aside = `${this.key}.damaged`;
    for (let n = 2; n <= MAX_COPIES && (this.storage.getItem(aside) ?? text) !== text; n++)
      aside = `${this.key}.damaged-${n}`;
    this.storage.setItem(aside, text);
    this.lastKeptAside = text;
    this.report(new ParasyncError(code, `persist: "${this.key}" ${problem} A copy is in "${aside}".`));
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (cause) {
      if (this.hasReportedFailure) return;
      this.hasReportedFailure = true;
      const problem = `the storage is full or refuses "${this.key}", so changes are not kept`;
      this.report(new ParasyncError('STORE_FAILED', `persist: ${problem}: ${messageOf(cause)}`, { cause }));
    }
  }

  private report(error: ParasyncError): void {
    registryOf(this.scope).report(error);
  }
}

/**
 * Restores a scope, settings included, from `localStorage` or anything of its shape, and saves it when changes have
 * settled and when the page is hidden. Returns the function that saves once more and ends it.
 */
export function persist(scope: Scope, storage: TextStorage, key: string): () => void {
  registryOf(scope);
  if (typeof storage?.getItem !== 'function' || typeof storage.setItem !== 'function')
    refuseValue(SUBJECT, storage, 'a storage with getItem and setItem');
  if (typeof key !== 'string') refuseValue(SUBJECT, key, 'a key');
  const persistence = new Persistence(scope, storage, key);
  // Inside a batch or a listener, the last writes have yet to be heard, or to be taken back.
  return (): void => afterDelivery(() => persistence.stop());
}
