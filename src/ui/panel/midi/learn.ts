// Learning goes: press Learn, wait for access if there is no map yet, pick a row, and move a control. This knows
// parasync/midi by its types alone, so that a page without MIDI does not load it.
import { html, nothing, type TemplateResult } from 'lit';
import { Subscription } from 'rxjs';
import { messageOf } from '../../../errors/error.js';
import { domainOf } from '../../../index.js';
import type { MidiMap, MidiMapping, MidiProblem } from '../../../midi/index.js';
import { isTypedOnly } from '../../controls/handler.js';
import type { Row } from '../row.js';
import { accessProblem, opened, openMap } from './access.js';
import { Badges } from './badges.js';
import { renderEditor } from './editor.js';
import { sourceName } from './wording.js';

type MidiSource = MidiMap | (() => Promise<MidiMap>);

/** What learning needs of its panel. */
interface LearnPanel {
  readonly root: ShadowRoot;
  rows(): readonly Row[];
  /** Without a message, it takes the present one away. */
  notify(message?: string, kind?: 'status' | 'alert'): void;
  update(): void;
}

/** While a row is being picked, none of these reaches its control. */
const PICKING_EVENTS = ['pointerdown', 'mousedown', 'click', 'dblclick', 'keydown'];

/** A panel's Learn button, and all that it shows of a MIDI map. */
export class MidiLearn {
  private map: MidiMap | undefined;
  private isMapDisposed = false;
  private readonly badges = new Badges((row) => this.edit(row));
  private readonly subscriptions = new Subscription();
  private inputs: readonly string[] = [];
  private readonly unplugged = new Set<string>();
  /** It lasts from the press of the button until a control is learned. */
  private session: AbortController | undefined;
  private picked: { readonly row: Row; readonly learning: AbortController } | undefined;
  private edited: Row | undefined;
  private refusal: string | undefined;

  constructor(
    private readonly source: MidiSource,
    private readonly host: LearnPanel,
  ) {
    if (typeof source !== 'function') this.follow(source);
    // A refusal is shown by whoever pressed the button.
    else
      opened.get(source)?.then(
        (map) => this.follow(map),
        () => undefined,
      );
  }

  /** For when the map or the rows have changed. */
  refresh(): void {
    const rows = this.host.rows();
    this.badges.show(rows, this.isMapDisposed ? undefined : this.map);
    if (this.picked && !rows.includes(this.picked.row)) this.unpick();
    if (this.edited && !(rows.includes(this.edited) && this.map!.mappingsOf(this.edited.parameter).length))
      this.closeEditor();
    this.host.update();
  }

  renderButton(): TemplateResult {
    const toggle = (): void => (this.session ? this.stop() : void this.start());
    return html`<button aria-pressed=${!!this.session} title="Map a MIDI control" @click=${toggle}>Learn</button>`;
  }

  /** What to do next, while learning. */
  get prompt(): string | undefined {
    if (!this.session) return undefined;
    if (!this.map) return 'Waiting for access to MIDI…';
    const next = this.picked
      ? `Move a knob, fader or button for ${this.picked.row.label}. Turn an endless knob up, then down.`
      : 'Pick a control: click it, or press Enter on it.';
    return this.inputs.length ? next : `No MIDI device is connected. Plug one in. ${next}`;
  }

  renderEditor(): unknown {
    const { edited, map } = this;
    if (!edited || !map) return nothing;
    return renderEditor(edited, map, {
      inputs: this.inputs,
      refusal: this.refusal,
      replace: (mapping, next) => this.replace(map, mapping, next),
      close: () => this.closeEditor(),
      learn: () => {
        this.closeEditor();
        void this.start().then(() => this.session && this.pick(edited));
      },
    });
  }

  /** For after each rendering. */
  showEditor(): void {
    const dialog = this.host.root.querySelector('dialog');
    if (this.edited && dialog?.isConnected && !dialog.open) dialog.showModal();
  }

  stop(): void {
    this.unpick();
    this.session?.abort();
    this.session = undefined;
    this.host.update();
  }

  dispose(): void {
    this.stop();
    this.subscriptions.unsubscribe();
    this.badges.show([], undefined);
  }

  private follow(map: MidiMap): void {
    if (this.map || this.subscriptions.closed) return;
    this.map = map;
    this.subscriptions.add(
      map.mappings$.subscribe({ next: () => this.refresh(), complete: () => this.noteDisposed() }),
    );
    this.subscriptions.add(map.pickups$.subscribe((pickup) => this.badges.showPickup(pickup)));
    this.subscriptions.add(map.inputs$.subscribe((names) => this.noteInputs(names)));
    this.subscriptions.add(map.problems$.subscribe((problems) => this.noteProblems(problems)));
  }

  /** Names, once, each device that mappings wait for and that was never here. */
  private noteProblems(problems: ReadonlyMap<MidiMapping, MidiProblem>): void {
    const awaited = [...problems].flatMap(([{ port }, problem]) => (problem === 'no-device' ? (port ?? '') : []));
    const missing = [...new Set(awaited)].filter((name) => (name ? !this.unplugged.has(name) : !this.unplugged.size));
    for (const name of missing) this.unplugged.add(name);
    const what = missing.includes('') ? 'No MIDI device is connected' : `${missing.join(' and ')} is not connected`;
    if (missing.length) this.host.notify(`${what}. The mappings wait for it.`, 'alert');
    this.refresh();
  }

  /** A disposed map still lists its mappings, but they move nothing. */
  private noteDisposed(): void {
    this.isMapDisposed = true;
    if (this.edited) this.closeEditor();
    this.refresh();
  }

  private noteInputs(names: readonly string[]): void {
    const gone = this.inputs.filter((name) => !names.includes(name));
    const back = names.filter((name) => this.unplugged.delete(name) || this.unplugged.delete(''));
    const list = (some: string[]): string => some.map((name) => name || 'A MIDI device').join(' and ');
    for (const name of gone) this.unplugged.add(name);
    this.inputs = names;
    if (gone.length) this.host.notify(`${list(gone)} was unplugged. Its mappings wait for it to come back.`, 'alert');
    else if (back.length) this.host.notify(`${list(back)} is connected again.`);
    this.host.update();
  }

  private async start(): Promise<void> {
    this.stop();
    const { signal } = (this.session = new AbortController());
    this.host.notify();
    try {
      if (typeof this.source === 'function') this.follow(await openMap(this.source));
    } catch (error) {
      if (signal.aborted) return;
      this.stop();
      return this.host.notify(accessProblem(error), 'alert');
    }
    for (const type of PICKING_EVENTS)
      this.host.root.addEventListener(type, (event) => this.intercept(event), { signal, capture: true });
  }

  private intercept(event: Event): void {
    const { key } = event as KeyboardEvent;
    if (key === 'Escape') return this.stop();
    const element = (event.target as Element).closest('.row');
    if (!element || (event.type === 'keydown' && key !== 'Enter' && key !== ' ')) return;
    event.preventDefault();
    event.stopPropagation();
    const row = (key || event.type === 'click') && this.host.rows().find((other) => other.element === element);
    if (row) this.pick(row);
  }

  private pick(row: Row): void {
    const { hasPosition, control } = domainOf(row.parameter);
    if (row.lock) return this.host.notify(`${row.label}: ${row.lock} Pick another.`, 'alert');
    if (
      row.parameter.spec.role === 'output' ||
      isTypedOnly(row.parameter) ||
      !(hasPosition || control === 'button' || row.parameter.isSuper)
    )
      return this.host.notify(`${row.label} cannot be moved by a MIDI control. Pick another.`, 'alert');
    this.unpick();
    const learning = new AbortController();
    this.picked = { row, learning };
    row.element.toggleAttribute('data-picked', true);
    row.main?.focus({ preventScroll: true });
    this.host.notify();
    this.host.update();
    const finish = (message: string, kind?: 'alert'): void => {
      if (learning.signal.aborted) return;
      this.stop();
      this.host.notify(message, kind);
    };
    const map = this.map!;
    const others = this.host
      .rows()
      .flatMap((other) =>
        other === row ? [] : map.mappingsOf(other.parameter).map((mapping) => ({ other, mapping })),
      );
    const describe = (learned: MidiMapping): string => {
      const losers = new Set(
        others.flatMap(({ other, mapping }) => (map.mappings.includes(mapping) ? [] : other.label)),
      );
      return `${row.label} follows ${sourceName(learned)}.${losers.size ? ` It no longer moves ${[...losers].join(' and ')}.` : ''}`;
    };
    map.learn(row.parameter, { signal: learning.signal, mode: 'pickup' }).then(
      (mapping) => finish(describe(mapping)),
      (error) => finish(messageOf(error), 'alert'),
    );
  }

  private unpick(): void {
    this.picked?.row.element.removeAttribute('data-picked');
    this.picked?.learning.abort();
    this.picked = undefined;
  }

  private edit(row: Row): void {
    this.edited = row;
    this.refusal = undefined;
    this.host.update();
  }

  /** The dialog gives the focus back to the badge, unless that has gone with the last mapping. */
  private closeEditor(): void {
    const { edited } = this;
    this.edited = undefined;
    this.host.root.querySelector('dialog')?.close();
    if (!edited?.element.querySelector('.source')) edited?.main?.focus({ preventScroll: true });
    this.host.update();
  }

  private replace(map: MidiMap, mapping: MidiMapping, next: MidiMapping | undefined): void {
    try {
      this.refusal = undefined;
      if (next) map.replace(mapping, next);
      else map.remove(mapping);
    } catch (error) {
      const isFlat = next && (next.from ?? 0) === (next.to ?? 1);
      this.refusal = isFlat ? 'From and To must differ.' : messageOf(error);
    }
    this.host.update();
  }
}
