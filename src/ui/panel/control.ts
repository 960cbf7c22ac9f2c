import { html, type PropertyValues } from 'lit';
import { messageOf } from '../../errors/error.js';
import type { Modulation } from '../../modulation/index.js';
import { domainOf, type Parameter } from '../../index.js';
import { attributeMistake, ParasyncElement } from './element.js';
import { FrameRequest } from './frame.js';
import { ModulationView } from './modulation/view.js';
import { Row } from './row.js';
import { controlStyles } from './styles/index.js';

/** `<parasync-control>`: one parameter as the panel would show it, anywhere on a page. */
export interface ParasyncControl extends HTMLElement {
  /** What it shows. */
  parameter: Parameter | undefined;
  /** How a range or a list is drawn, which is also an attribute. By default `metadata.look` says. */
  look: 'fader' | 'knob' | 'vertical' | undefined;
  /** Draws what is heard, and gives it a menu of sources. */
  modulation: Modulation | undefined;
}

export class ControlElement extends ParasyncElement implements ParasyncControl {
  static override styles = controlStyles;
  static override properties = { parameter: { attribute: false }, look: {}, modulation: { attribute: false } };

  declare parameter: Parameter | undefined;
  declare look: ParasyncControl['look'];
  declare modulation: Modulation | undefined;
  private routes: ModulationView | undefined;
  private shown: { readonly row: Row; stop(): void } | undefined;
  private problem: string | undefined;
  private readonly frame = new FrameRequest(this, () => (this.shown?.row.paint(), this.routes?.refresh()));

  override focus(options?: FocusOptions): void {
    this.shown?.row.main?.focus(options);
  }

  protected override willUpdate(changed: PropertyValues): void {
    const lost = this.recoverProperties('parameter', 'modulation');
    this.problem = lost && attributeMistake(lost);
    if (changed.has('parameter') || changed.has('look') || changed.has('modulation')) this.release();
    const { parameter, frame } = this;
    if (this.shown) return frame.request();
    if (!this.isConnected || !parameter || parameter.isDisposed) return;
    try {
      domainOf(parameter);
      const rows = (): Row[] => (this.shown ? [this.shown.row] : []);
      const update = (): void => this.requestUpdate();
      if (this.modulation) this.routes = new ModulationView(this.modulation, { element: this, rows, update });
    } catch (error) {
      return void (this.problem = messageOf(error).replace('domainOf', 'parameter'));
    }
    const row = new Row(parameter, this.look);
    const dispose = (): void => {
      this.release();
      this.requestUpdate();
    };
    this.shown = { row, stop: parameter.observe({ ...row.observer(() => frame.request()), dispose }) };
    row.paint();
  }

  protected override render(): unknown {
    return this.problem
      ? html`<p role="alert">${this.problem}</p>`
      : [this.shown?.row.element, this.routes?.renderMenu()];
  }

  protected override updated(): void {
    this.routes?.refresh();
  }

  protected release(): void {
    const { shown } = this;
    this.routes?.dispose();
    this.shown = this.routes = undefined;
    shown?.stop();
    shown?.row.detach();
    this.frame.cancel();
  }
}
