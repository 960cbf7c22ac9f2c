import { html, type PropertyValues } from 'lit';
import { messageOf } from '../../errors/error.js';
import { domainOf, type Compound, type Parameter } from '../../index.js';
import type { Modulation } from '../../modulation/index.js';
import { CompoundView, coveredParts } from './compound/view.js';
import { attributeMistake, ParasyncElement } from './element.js';
import { FrameRequest } from './frame.js';
import { ModulationView } from './modulation/view.js';
import { Row } from './row.js';
import { controlStyles } from './styles/index.js';

/** `<parasync-control>`: one parameter as the panel would show it, anywhere on a page. */
export interface ParasyncControl extends HTMLElement {
  /** What it shows. */
  parameter: Parameter | undefined;
  /** In place of a parameter, a point or a colour from `compoundOf`. */
  compound: Compound | undefined;
  /** How a range or a list is drawn, which is also an attribute. By default `metadata.look` says. */
  look: 'fader' | 'knob' | 'vertical' | undefined;
  /** Draws what is heard, and gives it a menu of sources. */
  modulation: Modulation | undefined;
}

export class ControlElement extends ParasyncElement implements ParasyncControl {
  static override styles = controlStyles;
  static override properties = {
    parameter: { attribute: false },
    compound: { attribute: false },
    look: {},
    modulation: { attribute: false },
  };

  declare parameter: Parameter | undefined;
  declare compound: Compound | undefined;
  declare look: ParasyncControl['look'];
  declare modulation: Modulation | undefined;
  private routes: ModulationView | undefined;
  private shown: { readonly row: Row | CompoundView; stop(): void }[] = [];
  private problem: string | undefined;
  private readonly frame = new FrameRequest(this, () => {
    for (const { row } of this.shown) row.paint();
    this.routes?.refresh();
  });

  override focus(options?: FocusOptions): void {
    this.shown[0]?.row.main?.focus(options);
  }

  protected override willUpdate(changed: PropertyValues): void {
    const lost = this.recoverProperties('parameter', 'compound', 'modulation');
    this.problem = lost && attributeMistake(lost);
    if (['parameter', 'compound', 'look', 'modulation'].some((name) => changed.has(name))) this.release();
    const { parameter, compound, frame } = this;
    if (this.shown.length) return frame.request();
    if (this.isConnected && compound) return this.showCompound(compound);
    if (!this.isConnected || !parameter || parameter.isDisposed) return;
    try {
      domainOf(parameter);
      const rows = (): Row[] => this.shown.flatMap(({ row }) => (row instanceof Row ? row : []));
      const update = (): void => this.requestUpdate();
      if (this.modulation) this.routes = new ModulationView(this.modulation, { element: this, rows, update });
    } catch (error) {
      return void (this.problem = messageOf(error).replace('domainOf', 'parameter'));
    }
    this.showRow(parameter);
  }

  protected override render(): unknown {
    return this.problem
      ? html`<p role="alert">${this.problem}</p>`
      : [...this.shown.map(({ row }) => row.element), this.routes?.renderMenu()];
  }

  protected override updated(): void {
    this.routes?.refresh();
  }

  protected release(): void {
    const { shown } = this;
    this.routes?.dispose();
    this.routes = undefined;
    this.shown = [];
    for (const { row, stop } of shown) {
      stop();
      row.detach();
    }
    this.frame.cancel();
  }

  private readonly dispose = (): void => {
    this.release();
    this.requestUpdate();
  };

  private showRow(parameter: Parameter): void {
    const row = new Row(parameter, this.look);
    const stop = parameter.observe({ ...row.observer(() => this.frame.request()), dispose: this.dispose });
    this.shown.push({ row, stop });
    row.paint();
  }

  private showCompound(compound: Compound): void {
    if (!Array.isArray(compound.parts)) return void (this.problem = 'compound takes what compoundOf returns.');
    if (compound.parts.some((part) => part.isDisposed)) return;
    const view = new CompoundView(compound, () => this.frame.request());
    const stops = coveredParts(compound).map((part) => part.observe({ dispose: this.dispose }));
    this.shown.push({ row: view, stop: () => stops.forEach((stop) => stop()) });
    view.paint();
    for (const part of compound.parts.slice(stops.length)) this.showRow(part);
  }
}
