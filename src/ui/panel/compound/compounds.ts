import type { Parameter } from '../../../index.js';
import { makeCompound } from '../../../registry/compound/compound.js';
import { COLOR, findParts, POINT } from '../../../registry/compound/parts.js';
import type { Row } from '../row.js';
import { CompoundView, coveredParts, type Surroundings } from './view.js';

interface Shown {
  readonly view: CompoundView;
  /** The rows of the parts that the view moves. The first has the view before it. */
  readonly rows: readonly Row[];
  readonly button: HTMLButtonElement;
}

/** The pads and colour controls of a board. The rows of their parts stay, folded away, so that one can be used alone. */
export class Compounds {
  private shown = new Map<Parameter, Shown>();
  private readonly stale = new Set<Shown>();
  private isSearching = false;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly requestFrame: () => void,
  ) {}

  /** Finds them among these rows. A search shows the parts, since it may have found only some. */
  find(rows: readonly Row[], isSearching: boolean): void {
    const marked = rows.filter(({ parameter: { metadata } }) => metadata.look && !metadata.hidden);
    const byPath = new Map(marked.map((row) => [row.parameter.path, row]));
    const former = this.shown;
    [this.shown, this.isSearching] = [new Map(), isSearching];
    const found = marked.flatMap(({ parameter }) => {
      const shape = [POINT, COLOR].find(({ ids }) => ids[0] === parameter.id);
      const parts = shape && findParts(shape, (id) => byPath.get(`${parameter.namespace}/${id}`)?.parameter);
      return parts ? [makeCompound(shape.look, parts)] : [];
    });
    for (const { parts } of found) {
      const known = former.get(parts[0]!);
      const theirs = known?.view.compound.parts;
      if (theirs?.length !== parts.length || parts.some((part, i) => part !== theirs[i])) continue;
      this.shown.set(parts[0]!, known!);
      former.delete(parts[0]!);
    }
    for (const gone of former.values()) this.remove(gone);
    for (const compound of found) if (!this.shown.has(compound.parts[0]!)) this.add(compound, byPath);
    this.paintAll();
  }

  paint(): void {
    for (const shown of this.stale) this.paintOne(shown);
    this.stale.clear();
  }

  paintAll(): void {
    for (const shown of this.shown.values()) this.paintOne(shown);
  }

  close(): void {
    this.find([], false);
  }

  private add(compound: CompoundView['compound'], byPath: ReadonlyMap<string, Row>): void {
    const repaint = (): void => (this.stale.add(shown), this.requestFrame());
    const view = new CompoundView(compound, repaint, this.surroundings);
    const rows = coveredParts(compound).map(({ path }) => byPath.get(path)!);
    const button = Object.assign(document.createElement('button'), { textContent: 'Parts', ariaExpanded: 'false' });
    const shown: Shown = { view, rows, button };
    button.ariaLabel = `Parts of ${compound.path.slice(compound.path.lastIndexOf('/') + 1)}`;
    button.onclick = (): void => {
      button.ariaExpanded = `${button.ariaExpanded !== 'true'}`;
      this.paintOne(shown);
    };
    view.footer.append(button);
    rows[0]!.lead = view.element;
    this.shown.set(compound.parts[0]!, shown);
  }

  private remove(shown: Shown): void {
    shown.view.detach();
    shown.rows[0]!.lead = undefined;
    for (const { element } of shown.rows) element.removeAttribute('data-folded');
    this.stale.delete(shown);
  }

  /** Someone who may move only some of the parts needs their rows. */
  private paintOne({ view, rows, button }: Shown): void {
    const lockCount = rows.filter(({ parameter }) => this.surroundings.lockOf(parameter)).length;
    button.hidden = this.isSearching || (lockCount > 0 && lockCount < rows.length);
    for (const { element } of rows)
      element.toggleAttribute('data-folded', !button.hidden && button.ariaExpanded !== 'true');
    view.paint();
  }
}
