import type { OscQueryEntry } from '../../adapters/index.js';
import { batch, domainOf, systemClock, type ParameterValue } from '../../index.js';
import type { Members, RemoteParameter } from '../../integration/running/members.js';
import { SentValues } from '../../integration/sent-values.js';
import { valueFor, writeNode } from './arguments.js';
import type { Sender } from './sender.js';

/** OSC confirms nothing, so for this long after a write, what the server says may be older than it. */
export const QUIET_SECONDS = 0.3;
const ECHO_MS = 1500;

/** One address of a server, with its parameter, or the parts of its point or colour. */
export class RemoteNode {
  private parts: RemoteParameter[] = [];
  /** What the server is believed to hold. */
  private readonly values: ParameterValue[] = [];
  private readonly sent: SentValues[] = [];
  private writtenAt = -Infinity;
  private heardAt = -Infinity;
  private isWaiting = false;

  constructor(
    readonly address: string,
    readonly typeTags: string,
    private readonly members: Members,
    private readonly sender: Sender,
  ) {}

  /** Takes the entries of a tree that was asked for at `askedAt`. */
  describe(entries: readonly OscQueryEntry[], askedAt: number): RemoteParameter[] {
    const isInDoubt =
      this.heardAt > askedAt ||
      this.mayBeOlder(
        entries.map(({ value }) => value),
        askedAt,
      );
    this.parts = entries.map(({ path, spec, metadata = {}, value }, i) => {
      const isOutdated = isInDoubt || value === undefined || this.holds(i, value);
      if (!isOutdated) this.values[i] = value;
      const identity = `${this.address} ${this.typeTags}`;
      return { identity, path, spec, metadata, value, isOutdated, write: (written): void => this.write(i, written) };
    });
    return this.parts;
  }

  /** Takes a message. One that is `doubtful` may be an echo, and only a later reading of the tree can tell. */
  hear(heard: readonly unknown[]): 'settled' | 'doubtful' | 'unfit' {
    const { parts, members } = this;
    const now = systemClock.now();
    if (parts[0]!.spec.type === 'void') {
      if (!this.sent[0]?.takeEcho(0, 1000 * QUIET_SECONDS)) members.take(parts[0]!, undefined);
      return 'settled';
    }
    const values = parts.map(({ spec }, i) => valueFor(spec, heard[i]));
    if (values.includes(undefined)) return 'unfit';
    const changed = [...values.keys()].filter((i) => !this.holds(i, values[i]));
    if (changed.length && this.mayBeOlder(values, now)) return 'doubtful';
    this.heardAt = now;
    for (const i of changed) this.values[i] = values[i];
    batch(() => changed.forEach((i) => members.take(parts[i]!, values[i])));
    return 'settled';
  }

  /** A value as exactly as it travels. */
  private rounded(value: ParameterValue): ParameterValue {
    if (typeof value !== 'number') return value instanceof Uint8Array ? value.join() : value;
    return this.typeTags === 'r' ? Math.round(255 * value) : this.typeTags.includes('f') ? Math.fround(value) : value;
  }

  private holds(part: number, value: ParameterValue): boolean {
    return this.rounded(value) === this.rounded(this.values[part]);
  }

  private mayBeOlder(values: readonly ParameterValue[], at: number): boolean {
    const isEcho = (value: ParameterValue, i: number): boolean =>
      typeof value === 'number' && !this.holds(i, value) && !!this.sent[i]?.has(this.rounded(value) as number);
    return this.isWaiting || at < this.writtenAt + QUIET_SECONDS || values.some(isEcho);
  }

  private write(part: number, value: ParameterValue): void {
    const sent = (this.sent[part] ??= new SentValues(systemClock, ECHO_MS));
    const isTrigger = value === undefined;
    if (isTrigger || typeof value === 'number') sent.note(this.rounded(value ?? 0) as number);
    this.values[part] = value;
    // The parts of a point that move together go as one message. Every firing goes.
    if (this.isWaiting && !isTrigger) return;
    this.isWaiting = true;
    this.sender.send(() => {
      this.isWaiting = false;
      this.writtenAt = systemClock.now();
      return writeNode(
        this.address,
        this.typeTags,
        this.parts.map((remote, i) => this.values[i] ?? this.defaultOf(remote)),
      );
    });
  }

  private defaultOf(remote: RemoteParameter): ParameterValue {
    const parameter = this.members.find(remote);
    return parameter ? domainOf(parameter).initial : remote.spec.type === 'void' ? undefined : 0;
  }
}
