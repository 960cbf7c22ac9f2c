import { html, nothing, type TemplateResult } from 'lit';
import { messageOf } from '../../../errors/error.js';
import { engineOf, type Engine } from '../../../modulation/engine.js';
import type { Modulation } from '../../../modulation/index.js';
import { boundTogether, type Parameter } from '../../../synapse/index.js';
import type { Lock } from '../board.js';
import type { Row } from '../row.js';
import { Marks } from './marks.js';
import { canBeSource, canBeTarget, isInSlot, nameOf } from './names.js';
import { listenForMenu } from './openers.js';
import { RouteList } from './route-list.js';

/** The depth of a route that the menu adds: enough to be heard. */
const FIRST_DEPTH = 0.25;

/** What modulation needs of a panel or a control. */
interface ViewHost {
  readonly element: HTMLElement;
  rows(): readonly Row[];
  update(): void;
}

/** Modulation in a panel or a control: the marks, each control's menu, and the list of all routes. */
export class ModulationView {
  lock: Lock | undefined;
  private readonly engine: Engine;
  private readonly marks: Marks;
  private readonly all: RouteList;
  private readonly inMenu: RouteList;
  private readonly stops: (() => void)[];
  private menu: { readonly row: Row; readonly path: string; problem?: string } | undefined;

  constructor(
    private readonly modulation: Modulation,
    private readonly host: ViewHost,
  ) {
    const engine = (this.engine = engineOf(modulation, { path: 'modulation' }));
    const root = host.element.shadowRoot!;
    const rows = (): Row[] => [...host.rows(), ...this.rows];
    const focus = (selector: string) => (): void => root.querySelector<HTMLElement>(selector)?.focus();
    this.all = new RouteList(engine.matrix, focus('.routes'));
    this.inMenu = new RouteList(engine.matrix, focus('.sources select'));
    this.marks = new Marks(engine, host.element, rows);
    const find = (element: Element): Row | undefined =>
      rows().find((row) => row.element === element && !row.lock && this.pathOf(row.parameter) !== undefined);
    const open = (row: Row): void => {
      this.menu = { row, path: this.pathOf(row.parameter)! };
      host.update();
    };
    let shown = engine.matrix.graph;
    // The graph is a new one whenever a slot's source or target has changed.
    const follow = (): boolean => (shown !== (shown = engine.matrix.graph) && host.update(), false);
    this.stops = [listenForMenu(root, find, open), engine.watch(follow)];
  }

  /** The rows of the depths. */
  get rows(): Row[] {
    return this.all.rows;
  }

  /** Whether the list of routes stands for a parameter. */
  shows(parameter: Parameter): boolean {
    return isInSlot(this.engine.matrix, parameter);
  }

  renderRoutes(): TemplateResult {
    const { filled } = this.engine.matrix;
    return html`<section class="routes" part="section" role="group" aria-label="Routes" tabindex="-1">
      <h2>Routes</h2>
      <div>${this.all.render(filled, true, this.lock)}</div>
      <p>To modulate a control, click its name, right-click it, press it for a moment, or type M on it.</p>
    </section>`;
  }

  renderMenu(): unknown {
    const { menu } = this;
    const { matrix } = this.engine;
    if (!menu) return (this.inMenu.keep([]), nothing);
    const partners = new Set(boundTogether(menu.row.parameter));
    const slots = matrix.filled.filter(([, target]) => partners.has(matrix.find(target.value)!));
    const isOffered = ([path, member]: [string, Parameter]): boolean =>
      !path.startsWith('mod/') && canBeSource(member) && !partners.has(member);
    const renderSources = (label: string, paths: string[]): unknown => {
      const free = paths.filter((path) => !slots.some(([source]) => matrix.presentPath(source.value) === path));
      const options = free.map((path) => html`<option value=${path}>${nameOf(matrix, path)}</option>`);
      return free.length ? html`<optgroup label=${label}>${options}</optgroup>` : nothing;
    };
    const add = (event: Event): void => {
      event.preventDefault();
      const { value } = (event.target as Element).querySelector('select')!;
      try {
        menu.problem = void this.modulation.connect(value, menu.path, FIRST_DEPTH);
      } catch (error) {
        menu.problem = messageOf(error);
      }
      this.host.update();
    };
    const close = (): void => {
      this.menu = undefined;
      menu.row.main?.focus({ preventScroll: true });
      this.host.update();
    };
    const title = `Modulation of ${nameOf(matrix, menu.path)}`;
    return html`<dialog class="sources" aria-label=${title} @close=${close}>
      <h2>${title}</h2>
      ${this.inMenu.render(slots, false, this.lock)}
      ${menu.problem ? html`<p role="alert">${menu.problem}</p>` : nothing}
      <form @submit=${add}>
        <select aria-label="Source" required autofocus>
          ${renderSources('LFOs', [...matrix.lfos.keys()])}
          ${renderSources(
            'Parameters',
            [...matrix.members].filter(isOffered).map(([path]) => path),
          )}
        </select>
        <button>Add</button>
      </form>
      <form method="dialog"><button>Done</button></form>
    </dialog>`;
  }

  /** For when the host has rendered, or its rows have changed. */
  refresh(): void {
    const dialog = this.host.element.shadowRoot!.querySelector<HTMLDialogElement>('.sources');
    if (this.menu?.row.parameter.isDisposed) dialog?.close();
    else if (this.menu && dialog?.isConnected && !dialog.open) dialog.showModal();
    this.marks.refresh();
  }

  dispose(): void {
    for (const stop of this.stops) stop();
    this.marks.dispose();
    this.all.keep([]);
    this.inMenu.keep([]);
  }

  /** The path that a route to a parameter has. A knob from outside the scope has that of what it is bound to. */
  private pathOf(parameter: Parameter): string | undefined {
    const members = [...this.engine.matrix.members];
    const partners = canBeTarget(parameter) ? [parameter, ...parameter.partners] : [];
    const owners = partners.sort((a, b) => +a.isFollower - +b.isFollower);
    return owners.map((owner) => members.find(([, member]) => member === owner)?.[0]).find(Boolean);
  }
}
