import { html, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Matrix, Slot } from '../../../modulation/matrix.js';
import { batch, type Parameter } from '../../../synapse/index.js';
import type { Lock } from '../board.js';
import { Row } from '../row.js';
import { nameOf } from './names.js';

/** Slots as routes: each has its names, a fader for its depth, and a button that removes it. */
export class RouteList {
  private readonly shown = new Map<Parameter, { readonly row: Row; stop(): void }>();

  constructor(
    private readonly matrix: Matrix,
    /** Hears that a button has gone, which had the focus. */
    private readonly onRemove: () => void,
  ) {}

  get rows(): Row[] {
    return Array.from(this.shown.values(), ({ row }) => row);
  }

  /** Without `namesTargets`, all the slots have one target, which is named elsewhere. */
  render(slots: readonly Slot[], namesTargets: boolean, lock: Lock | undefined): unknown {
    const { matrix } = this;
    this.keep(slots.map(([, , depth]) => depth));
    const renderSlot = ([source, target, depth]: Slot): TemplateResult => {
      const names = (namesTargets ? [source, target] : [source]).map(({ value }) => nameOf(matrix, value as string));
      const row = this.rowOf(depth);
      row.lock = lock?.(depth);
      row.setName(names.join(' → '));
      const remove = (): void => {
        batch(() => (source.set(''), target.set(''), depth.set(0)));
        this.onRemove();
      };
      return html`<div class="route">
        ${row.element}
        <button aria-label="Remove ${row.label}" title="Remove" ?disabled=${!!row.lock} @click=${remove}>×</button>
      </div>`;
    };
    return repeat(slots, ([, , depth]) => this.rowOf(depth), renderSlot);
  }

  /** Lets go of the rows of all other depths. */
  keep(depths: readonly Parameter[]): void {
    for (const [depth, { row, stop }] of this.shown) {
      if (depths.includes(depth)) continue;
      this.shown.delete(depth);
      stop();
      row.detach();
    }
  }

  private rowOf(depth: Parameter): Row {
    if (!this.shown.has(depth)) {
      const row = new Row(depth, 'fader');
      this.shown.set(depth, { row, stop: depth.observe(row.observer(() => row.paint())) });
    }
    return this.shown.get(depth)!.row;
  }
}
