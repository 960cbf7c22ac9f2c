import { ParasyncError } from '../../errors/error.js';
import { isValueStored } from '../../synapse/index.js';
import type { StoredValue } from '../../types/domain.js';
import type { Update } from '../protocol/messages.js';
import type { Entry } from './entry.js';

/** Whether the hub's store takes writes, fails to, or does not exist. */
type Storage = 'working' | 'failing' | 'none';

/** A store that lets this many heartbeats pass without an answer counts as failing. */
const BEATS_TO_ANSWER = 2;

/** The values written here that no store is known to hold. It asks the hub to store them, one request at a time. */
export class KeptWrites {
  /** Why the store is failing, while it is. */
  failure: ParasyncError | undefined;
  private hubStores = true;
  private readonly values = new Map<Entry, StoredValue>();
  /** Those that were written after the request that is under way. */
  private readonly unasked = new Set<Entry>();
  /** How long that request has waited, if there is one. */
  private beatsWaited: number | undefined;

  constructor(
    private readonly flush: () => Promise<void>,
    private readonly onChange: () => void,
  ) {}

  get isEmpty(): boolean {
    return this.values.size === 0;
  }

  get storage(): Storage {
    return !this.hubStores ? 'none' : this.failure ? 'failing' : 'working';
  }

  add(entry: Entry): void {
    if (!entry.parameter || !isValueStored(entry.parameter)) return;
    this.values.set(entry, entry.lastSeen!.value);
    this.unasked.add(entry);
    // A failing store is tried at each heartbeat, not at each write.
    if (!this.failure) this.ask();
  }

  delete(entry: Entry): void {
    this.values.delete(entry);
    this.unasked.delete(entry);
  }

  /**
   * The entries whose value a new hub lacks, going by its first state. One that somebody else has written since, on the
   * former hub or on this one, is theirs.
   */
  missingFrom(updates: readonly Update[]): Entry[] {
    const untouched = new Map<string, StoredValue | undefined>();
    let age = 0;
    for (const update of updates) if (!(age = update.age ?? age)) untouched.set(update.path, update.create?.value);
    for (const [entry, value] of this.values)
      if (!entry.parameter || entry.lastSeen!.value !== value || !untouched.has(entry.path)) this.delete(entry);
    return [...this.values].flatMap(([entry, value]) => (untouched.get(entry.path) === value ? [] : entry));
  }

  goOnline(hubStores: boolean): void {
    this.hubStores = hubStores;
    if (!hubStores) this.failure = undefined;
    this.ask();
  }

  /** Called at each heartbeat while online. Asking with nothing to store shows whether the others' writes are stored. */
  beat(): void {
    if (this.beatsWaited === undefined) return this.ask();
    if (++this.beatsWaited !== BEATS_TO_ANSWER) return;
    this.failure ??= new ParasyncError('STORE_FAILED', "The hub's store does not answer.");
    this.onChange();
  }

  private ask(): void {
    if (!this.hubStores || this.beatsWaited !== undefined) return;
    this.beatsWaited = 0;
    this.unasked.clear();
    const settle = (failure?: ParasyncError): void => {
      this.beatsWaited = undefined;
      this.failure = failure;
      if (!failure && this.hubStores) {
        for (const entry of this.values.keys()) if (!this.unasked.has(entry)) this.values.delete(entry);
        if (this.unasked.size) this.ask();
      }
      this.onChange();
    };
    this.flush().then(() => settle(), settle);
  }
}
