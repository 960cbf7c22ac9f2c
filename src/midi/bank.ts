import {
  batch,
  checkOptions,
  domainOf,
  observeScope,
  ParametersRegistry,
  type Parameter,
  type ParameterSet,
  type Scope,
  type SetEntry,
  type SuperParameter,
} from '../index.js';
import { refuse, registryOf } from '../integration/arguments.js';

/** How a bank is set up. */
export interface BankOptions {
  /** How many slots it has; 8 by default. */
  readonly size?: number;
}

const SPARE = { type: 'number', min: 0, max: 1 } as const;
const MAX_SIZE = 1024;

/** A few knobs that reach all parameters of a scope, a page at a time. */
export class Bank {
  /** In a registry of its own: the SuperParameters `1` and up, the list `page`, and the triggers `next` and `previous`. */
  readonly slots: ParameterSet;
  private readonly scope: Scope;
  private readonly knobs: SuperParameter[];
  private readonly page: SuperParameter;
  /** By title, in order. */
  private pages = new Map<string, Parameter[]>();
  private readonly stopObserving: () => void;
  private isOutdated = false;

  /** Makes the slots, and binds them to the first page. */
  constructor(scope: Scope, options?: BankOptions) {
    const outer = registryOf((this.scope = scope), 'Bank');
    const size = checkOptions(outer, 'Bank', options ?? {}, ['size']).size ?? 8;
    if (!Number.isInteger(size) || size < 1 || size > MAX_SIZE)
      refuse('Bank', 'size must be a whole number from 1 to 1,024.');
    const entries: Omit<SetEntry, 'index'>[] = [
      ...Array.from({ length: size }, (_, i) => ({ path: `${i + 1}`, spec: SPARE, isSuper: true })),
      { path: 'page', spec: SPARE, isSuper: true, metadata: { label: 'Page' } },
      { path: 'next', spec: { type: 'void' }, metadata: { label: 'Next page' } },
      { path: 'previous', spec: { type: 'void' }, metadata: { label: 'Previous page' } },
    ];
    const registry = new ParametersRegistry({ clock: outer.clock, onError: (error): void => outer.report(error) });
    this.slots = registry.defineIndexed(
      'bank',
      entries.map((entry, index) => ({ ...entry, index })),
    );
    this.knobs = [...this.slots].slice(0, size) as SuperParameter[];
    this.page = this.slots.get('page') as SuperParameter;
    this.stopObserving = observeScope(scope, (parameter) => this.observe(parameter));
    this.rebuild();
    this.page.onChange(() => this.show());
    for (const [id, steps] of Object.entries({ next: 1, previous: -1 })) {
      this.slots.get(id).onChange((_, origin) => {
        if (this.isOutdated) this.rebuild();
        this.page.nudge(steps, origin);
      });
    }
  }

  /** Disposes of the slots. The scope's parameters stay as they are. */
  dispose(): void {
    this.stopObserving();
    this.isOutdated = false;
    this.slots.dispose();
  }

  private observe(parameter: Parameter): () => void {
    const placeOf = (): string =>
      JSON.stringify([parameter.metadata.hidden, parameter.metadata.group, domainOf(parameter).hasPosition]);
    let place = placeOf();
    const check = (): void => void (place !== (place = placeOf()) && this.noteOutdated());
    // A knob of the scope that is reassigned leaves its slot behind, with its former target.
    const stop = parameter.observe({ metadata: check, spec: check, reassign: () => this.noteOutdated() });
    this.noteOutdated();
    return (): void => (stop(), this.noteOutdated());
  }

  /** Waiting for the end of the tick makes one job of a thousand new parameters. No MIDI message can come before it. */
  private noteOutdated(): void {
    if (this.isOutdated) return;
    this.isOutdated = true;
    queueMicrotask(() => this.isOutdated && this.rebuild());
  }

  private rebuild(): void {
    this.isOutdated = false;
    const place = Math.max(0, [...this.pages.keys()].indexOf(this.page.value as string));
    this.pages = this.paginate();
    const values = this.pages.size ? [...this.pages.keys()] : ['No parameters'];
    const value = this.pages.has(this.page.value as string)
      ? this.page.value
      : values[Math.min(place, values.length - 1)];
    batch(() => {
      if (!this.page.isDisposed) this.page.changeType({ type: 'stringArray', values, value });
      this.show();
    });
  }

  private paginate(): Map<string, Parameter[]> {
    const groups = new Map<string, Parameter[]>();
    // A new observer meets the members in the scope's order, in which a successor has the place of what it replaced.
    const stop = observeScope(this.scope, (parameter, path) => {
      const { hidden, group = path.split('/').slice(0, -1) } = parameter.metadata;
      const title = group.join(' / ');
      if (!hidden && domainOf(parameter).hasPosition)
        (groups.get(title) ?? groups.set(title, []).get(title)!).push(parameter);
    });
    stop();
    const size = this.knobs.length;
    const pages = new Map<string, Parameter[]>();
    for (const [group, members] of groups) {
      for (let start = 0; start < members.length; start += size) {
        let title = group && members.length <= size ? group : `${group || 'Page'} ${start / size + 1}`;
        while (pages.has(title)) title += '′';
        pages.set(title, members.slice(start, start + size));
      }
    }
    return pages;
  }

  private show(): void {
    const members = this.pages.get(this.page.value as string) ?? [];
    batch(() =>
      this.knobs.forEach((knob, i) => {
        const member = members[i];
        // A client of a hub can dispose of a slot.
        if (knob.isDisposed) return;
        if (member && !member.isDisposed) return knob.bindFrom(member);
        knob.unbind();
        knob.changeType({ ...SPARE, value: 0 });
        knob.updateMetadata(() => ({ unused: true }));
      }),
    );
  }
}
