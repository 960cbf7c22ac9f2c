// The panel renders its toolbar with lit. A Board keeps a Row for each parameter, and Sections gives the rows their places.
import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import type { Subscription } from 'rxjs';
import { messageOf } from '../../errors/error.js';
import { History, type Preset, type PresetReport, type Scope } from '../../index.js';
import type { MidiMap } from '../../midi/index.js';
import type { Modulation } from '../../modulation/index.js';
import type { Connection, ConnectionState, Peer } from '../../network/index.js';
import { isRegistry, registryOf } from '../../registry/scope.js';
import { Timeline, type Automation } from '../../time/index.js';
import { endSteps } from '../controls/stepper.js';
import { Board, type Lock } from './board.js';
import { ModulationView } from './modulation/view.js';
import { attributeMistake, ParasyncElement } from './element.js';
import { NOT_A_MAP } from './midi/access.js';
import { MidiLearn } from './midi/learn.js';
import { renderNotice, type Notice } from './notice.js';
import { PresetFiles } from './preset-files.js';
import type { Row } from './row.js';
import { NOT_YOURS, renderProblems, renderStatus, statesOf, VIEW_ONLY } from './status.js';
import { StickyTop } from './sticky-top.js';
import { panelStyles } from './styles/index.js';
import { Transport } from './transport.js';
import { listenForUndo } from './undo-keys.js';

/** `<parasync-panel>`: a registry or a set, shown as an instrument. Children with `slot="toolbar"` join its toolbar, and those with `slot="status"` its status. */
export interface ParasyncPanel extends HTMLElement {
  /** What it shows. */
  scope: Scope | undefined;
  /** The connection whose state it shows, if any. It shows who is there, and locks what may not be written. */
  connection: Connection | undefined;
  /** The application's history, for its undo keys and buttons. Without one it keeps its own. */
  history: History | undefined;
  /** Adds a Learn button, and shows the mappings. A function is called when that button is first pressed. */
  midi: MidiMap | (() => Promise<MidiMap>) | undefined;
  /** Adds buttons that record, play and stop it, and marks the controls that have a lane. */
  automation: Automation | undefined;
  /** Draws what is heard, gives each control a menu of sources, and shows the slots as routes. */
  modulation: Modulation | undefined;
  /** Its title, which is also an attribute. A set's namespace by default. */
  heading: string | undefined;
  /** Shows a message below the toolbar until it is dismissed or replaced. */
  notify(message: string, kind?: 'status' | 'alert'): void;
  /** Applies a preset file, over the fade time that stands beside Load, and shows how that went. */
  loadPreset(file: File): Promise<void>;
}

/** The panels that have a history, which several may share. */
const panelsWithHistory = new Set<PanelElement>();

export class PanelElement extends ParasyncElement implements ParasyncPanel {
  static override styles = panelStyles;
  static override properties = {
    scope: { attribute: false },
    connection: { attribute: false },
    history: { attribute: false },
    midi: { attribute: false },
    automation: { attribute: false },
    modulation: { attribute: false },
    heading: {},
    notice: { state: true },
  };

  declare scope: Scope | undefined;
  declare connection: Connection | undefined;
  declare history: History | undefined;
  declare midi: ParasyncPanel['midi'];
  declare automation: Automation | undefined;
  declare modulation: Modulation | undefined;
  declare heading: string | undefined;
  declare private notice: Notice | undefined;
  /** The root namespaces of files that were dropped on the page, which are no part of the instrument's presets. */
  readonly guests = new Set<string>();
  private query = '';
  private board: Board | undefined;
  private steps: { history?: History; subscription?: Subscription; isOwn: boolean } | undefined;
  private status: Subscription | undefined;
  private state: ConnectionState | undefined;
  private peers: readonly Peer[] = [];
  private userLock: Lock | undefined;
  private top: StickyTop | undefined;
  private transport: Transport | undefined;
  private routes: ModulationView | undefined;
  private learn: MidiLearn | undefined;
  private keys: { document: Document; stop(): void } | undefined;

  private readonly viewerLock: Lock = ({ path }) => (this.guests.has(path.split('/', 1)[0]!) ? undefined : VIEW_ONLY);

  notify(message: string, kind: 'status' | 'alert' = 'status'): void {
    this.notice = { message, kind };
  }

  async loadPreset(file: File): Promise<void> {
    try {
      if (this.isViewer) this.notify(`${file.name} was not loaded. ${VIEW_ONLY}`, 'alert');
      else if (this.scope) this.notice = await new PresetFiles(this.scope, this.guests, this.fader).open(file);
    } catch (error) {
      this.notify(`${file.name}: ${messageOf(error).replace(/^preset: /, '')}`, 'alert');
    }
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.board?.resume();
    const lost = this.recoverProperties('scope', 'connection', 'history', 'midi', 'automation', 'modulation');
    if (lost) this.notify(attributeMistake(lost), 'alert');
    if (this.keys?.document === this.ownerDocument) return;
    this.keys?.stop();
    this.keys = { document: this.ownerDocument, stop: listenForUndo(this, (way) => this.travel(way)) };
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has('scope') || changed.has('automation')) this.releaseTransport();
    if (changed.has('scope') || changed.has('modulation')) this.releaseBoard();
    if (changed.has('scope') || changed.has('history')) this.releaseHistory();
    if (changed.has('scope') || changed.has('midi')) this.releaseMidi();
    if (changed.has('connection')) this.releaseConnection();
    if (!this.isConnected) return;
    const { scope, midi } = this;
    const update = (): void => this.requestUpdate();
    if (this.connection) this.status ??= this.follow(this.connection);
    if (!scope) return;
    if (!this.board && this.modulation) this.followModulation(this.modulation);
    this.board ??= new Board(scope, this, this.query, {
      layout: (): void => (this.transport?.refresh(), this.learn?.refresh(), this.routes?.refresh()),
      step: update,
      isShownElsewhere: (parameter): boolean => !!this.routes?.shows(parameter),
    });
    const lock = this.isViewer ? this.viewerLock : this.userLock;
    this.board.setLock(lock);
    if (this.routes) this.routes.lock = lock;
    this.board.setPeers(this.peers);
    this.board.setOrder(this.state?.order);
    if (!this.steps) this.followHistory(scope);
    if (this.automation?.changes$)
      this.transport ??= new Transport(this.automation, () => this.board?.rows ?? [], update);
    else if (this.automation && changed.has('automation'))
      this.notify('panel.automation takes an Automation.', 'alert');
    if (!midi || this.learn) return;
    if (typeof midi === 'function' || midi.mappings$)
      this.learn = new MidiLearn(midi, {
        root: this.shadowRoot!,
        rows: (): Row[] => [...(this.board?.rows ?? []), ...(this.routes?.rows ?? [])],
        notify: (message, kind): void => (message ? this.notify(message, kind) : (this.notice = undefined)),
        update,
      });
    else if (changed.has('midi')) this.notify(NOT_A_MAP, 'alert');
  }

  protected override render(): TemplateResult {
    const { board, notice, learn } = this;
    const cancel = (): void => learn?.stop();
    return html`
      <div class="top">
        ${this.renderToolbar()} ${renderProblems(this.state)}
        ${learn?.prompt ? renderNotice({ message: learn.prompt, kind: 'status' }, 'Cancel', cancel) : nothing}
        ${notice ? renderNotice(notice, 'Dismiss', (next) => (this.notice = next)) : nothing}
      </div>
      <div class=${learn?.prompt ? 'picking' : nothing}>
        ${board?.sections.element ?? html`<p class="empty" role="status">There are no parameters yet.</p>`}
        ${this.query.trim() ? nothing : this.routes?.renderRoutes()}
      </div>
      ${learn?.renderEditor()} ${this.routes?.renderMenu()}
    `;
  }

  protected override updated(): void {
    this.learn?.showEditor();
    this.routes?.refresh();
    const bar = this.renderRoot.querySelector<HTMLElement>('.top')!;
    if (this.isConnected) this.top ??= new StickyTop(bar, bar.nextElementSibling as HTMLElement);
  }

  protected release(): void {
    this.keys?.stop();
    this.keys = undefined;
    this.top?.dispose();
    this.top = undefined;
    this.releaseConnection();
    this.releaseMidi();
    this.releaseTransport();
    this.releaseBoard();
    this.releaseHistory();
  }

  private follow(connection: Connection): Subscription {
    const subscription = statesOf(connection).subscribe((state) => {
      this.state = state;
      // Each state may come with other rights, and a new function has every row asked about again.
      const mayHaveRights = state.name !== undefined && state.status !== 'closed';
      this.userLock = mayHaveRights
        ? (one): string | undefined => (connection.canWrite(one) ? undefined : NOT_YOURS)
        : undefined;
      this.requestUpdate();
    });
    subscription.add(connection.peers$?.subscribe((peers) => ((this.peers = peers), this.requestUpdate())));
    return subscription;
  }

  /** After the connection has closed, the parameters are local ones. */
  private get isViewer(): boolean {
    return !!this.state?.isReadOnly && this.state.status !== 'closed';
  }

  /** With a fade time, what fades to a preset: on the hub's clock if there is one, so that the fade outlives this page. */
  private get fader(): ((preset: Preset) => PresetReport) | undefined {
    const seconds = this.renderRoot?.querySelector<HTMLInputElement>('.fade')?.valueAsNumber ?? 0;
    const clock = this.connection?.clock ?? registryOf(this.scope!).clock;
    return seconds > 0
      ? (preset): PresetReport => new Timeline({ clock }).fade(this.scope!, preset, { seconds }).report
      : undefined;
  }

  private get name(): string {
    return this.heading || (this.scope && !isRegistry(this.scope) ? this.scope.namespace : 'Parameters');
  }

  private renderToolbar(): TemplateResult {
    const { scope, learn } = this;
    const search = (event: Event): void => {
      this.query = (event.target as HTMLInputElement).value;
      this.board?.search(this.query);
      this.top?.rewind();
      if (this.routes) this.requestUpdate();
    };
    const save = (): void => new PresetFiles(scope!, this.guests).download(this.name);
    const choose = (): void => this.renderRoot.querySelector<HTMLInputElement>('.toolbar [type=file]')!.click();
    const load = (event: Event): void => {
      const input = event.target as HTMLInputElement;
      if (input.files?.[0]) void this.loadPreset(input.files[0]);
      input.value = '';
    };
    const history = this.steps?.history;
    const canUndo = history && (history.canUndo || this.board?.hasUnfinishedStep);
    // A button that is `disabled` would drop the focus when it takes the last step back.
    return html`<div class="toolbar" part="toolbar">
      <h1>${this.name}</h1>
      <slot name="toolbar"></slot>
      ${renderStatus(this.state, this.peers, !!this.userLock && !!this.board?.rows.some(({ lock }) => lock))}
      <div class="tools">
        <input type="search" aria-label="Search" placeholder="Search" @input=${search} />
        <div class="cluster">
          <button aria-disabled=${!canUndo} @click=${(): void => this.travel('undo')}>Undo</button>
          <button aria-disabled=${!history?.canRedo} @click=${(): void => this.travel('redo')}>Redo</button>
        </div>
        <div class="cluster">
          <button aria-label="Save preset" ?disabled=${!scope} @click=${save}>Save</button>
          <button aria-label="Load preset" ?disabled=${!scope || this.isViewer} @click=${choose}>Load</button>
          <input
            class="fade"
            type="number"
            min="0"
            step="any"
            placeholder="0 s"
            title="Fade time of Load, in seconds"
            aria-label="Fade time in seconds"
            ?disabled=${this.isViewer}
          />
          <input type="file" accept=".json,application/json" hidden @change=${load} />
        </div>
        ${this.isViewer ? nothing : [this.transport?.render(), learn?.renderButton()]}
      </div>
    </div>`;
  }

  /** In the middle of a drag it would take back half a step, which the next move would make again. */
  private travel(way: 'undo' | 'redo'): void {
    endSteps();
    const history = this.steps?.history;
    const isHeld = [...panelsWithHistory].some(({ steps, board }) => steps?.history === history && board?.isHeld);
    if (!isHeld) history?.[way]();
  }

  private followHistory(scope: Scope): void {
    this.steps = { isOwn: !this.history };
    if (this.history && !this.history.state$) return this.notify('panel.history takes a History.', 'alert');
    try {
      this.steps.history = this.history || new History(scope);
      panelsWithHistory.add(this);
      this.steps.subscription = this.steps.history.state$.subscribe(() => this.requestUpdate());
    } catch (error) {
      // A scope from a second copy of the package has no undo, and works otherwise.
      this.notify(messageOf(error), 'alert');
    }
  }

  private followModulation(modulation: Modulation): void {
    const rows = (): Row[] => this.board?.rows ?? [];
    try {
      this.routes = new ModulationView(modulation, { element: this, rows, update: (): void => this.requestUpdate() });
    } catch {
      this.notify('panel.modulation takes a Modulation.', 'alert');
    }
  }

  private releaseConnection(): void {
    this.status?.unsubscribe();
    this.status = this.state = this.userLock = undefined;
    this.peers = [];
  }

  private releaseBoard(): void {
    this.board?.close();
    this.routes?.dispose();
    this.board = this.routes = undefined;
  }

  private releaseHistory(): void {
    panelsWithHistory.delete(this);
    this.steps?.subscription?.unsubscribe();
    if (this.steps?.isOwn) this.steps.history?.dispose();
    this.steps = undefined;
  }

  private releaseTransport(): void {
    this.transport?.dispose();
    this.transport = undefined;
  }

  private releaseMidi(): void {
    this.learn?.dispose();
    this.learn = undefined;
  }
}
