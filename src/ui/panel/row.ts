import { messageOf } from '../../errors/error.js';
import { domainOf, textOf, type Parameter, type ParameterDomain, type ParameterObserver } from '../../index.js';
import { attach, type Attachment, type InputElement } from '../bind-input.js';
import { onRetarget, setAttribute, type Handler } from '../controls/handler.js';
import { Gauge, Slider } from '../controls/slider.js';
import { markedValues } from '../controls/stops.js';
import { kindOf, lookAmong, marker, partsOf, safeColor, widthOf, type Kind, type Look } from './markup.js';
import { holderNote, HolderTag } from './people.js';

/** The style sheet leaves a value this many digits of room by itself, which is enough for "20.00 kHz". */
const USUAL_WIDTH = 8.4;

const NOBODY: readonly string[] = [];

let rowCount = 0;

/** A label does this by itself only for a form's elements. */
function focusControl({ currentTarget }: Event): void {
  ((currentTarget as Element).nextElementSibling as HTMLElement).focus();
}

/** One parameter's label, control and value. Thousands are on a page, so it works on its elements directly. */
export class Row {
  readonly element = document.createElement('div');
  /** Why a person may not move it, if so. It shows at the next `paint`. */
  lock: string | undefined;
  isAutomated = false;
  /** What stands before it: the pad or the colour control whose first part it is. */
  lead: HTMLElement | undefined;
  private holders: readonly string[] = NOBODY;
  private holderTag: HolderTag | undefined;
  private shownLock: string | undefined;
  private kind: Kind | undefined;
  private look: Look | undefined;
  private parts: HTMLElement[] = [];
  private gauge: Handler | undefined;
  /** That of the control, or beside a slider that of the value's field, from when it is first opened. */
  private attachment: Attachment | undefined;
  private shownMetadata: Parameter['metadata'] | undefined;
  private shownDomain: ParameterDomain | undefined;
  private isHeld = false;
  private isDisabled = false;
  private hasFired = false;
  private valueWidth = USUAL_WIDTH;
  private refusal: HTMLElement | undefined;
  /** Whether the file that is being chosen or read was meant for the parameter's former target. */
  private isFileAbandoned = false;
  private badge: HTMLElement | undefined;
  private overlay: HTMLElement | undefined;
  private name: string | undefined;

  constructor(
    readonly parameter: Parameter,
    /** It goes before `metadata.look`. */
    private readonly chosenLook?: string,
  ) {
    this.element.className = 'row';
    this.element.setAttribute('data-path', parameter.path);
  }

  get label(): string {
    return this.name || this.parameter.metadata.label || this.parameter.id;
  }

  /** The control itself, once the row has been painted. */
  get main(): HTMLElement | undefined {
    return this.parts[1];
  }

  /** What keeps the row in step. `repaint` has to bring about a call of `paint`. */
  observer(repaint: () => void): ParameterObserver {
    const abandon = (): void => {
      this.isFileAbandoned = true;
      this.gauge?.abandon?.();
    };
    const value = (value: unknown): void => {
      this.hasFired ||= value === undefined;
      repaint();
    };
    return { ...onRetarget(this.parameter, abandon, repaint), value, gestures: repaint, metadata: repaint };
  }

  paint(): void {
    const { parameter } = this;
    const { metadata, gestures } = parameter;
    const domain = domainOf(parameter);
    const isHeld = gestures.some(({ origin }) => !this.parts.includes(origin as HTMLElement));
    if (
      metadata !== this.shownMetadata ||
      domain !== this.shownDomain ||
      isHeld !== this.isHeld ||
      this.lock !== this.shownLock
    ) {
      const look = lookAmong(this.chosenLook, metadata.look);
      const kind = kindOf(parameter, look);
      if (kind !== this.kind || look !== this.look) this.build(kind, look);
      if (domain !== this.shownDomain || metadata !== this.shownMetadata) this.drawScale(domain);
      [this.shownMetadata, this.shownDomain, this.isHeld] = [metadata, domain, isHeld];
      this.describe();
      this.setOverlay(this.overlay);
    }
    this.gauge?.refresh();
    this.attachment?.refresh();
    const { text } = parameter;
    const [, main, value] = this.parts;
    if (this.kind === 'readout') main!.textContent = text;
    else if (this.kind !== 'slider') value?.replaceChildren(text);
    else if (!this.attachment) (value as HTMLInputElement).value = text;
    if (value) this.makeRoomFor(text);
    if (this.hasFired) main!.animate([{ background: 'var(--accent)' }, {}], 250);
    this.hasFired = false;
  }

  /** Shows an element beside the control, in place of the one before. */
  setBadge(badge: HTMLElement | undefined): void {
    this.badge?.remove();
    this.badge = badge;
    if (badge && this.kind) this.element.append(badge);
  }

  /** Lays an element over a slider's track, in place of the one before. */
  setOverlay(overlay: HTMLElement | undefined): void {
    this.overlay?.remove();
    this.overlay = overlay;
    if (overlay && this.kind === 'slider') this.main!.append(overlay);
  }

  /** Paints it with a name in place of its label. */
  setName(name: string): void {
    if (this.name !== (this.name = name)) this.shownMetadata = undefined;
    this.paint();
  }

  setAutomated(isAutomated: boolean): void {
    if (this.isAutomated !== (this.isAutomated = isAutomated) && this.kind) this.describe();
  }

  /** The names of those who hold it, as far as they have one. */
  setHolders(names: readonly string[]): void {
    if (!names.length && !this.holders.length) return;
    const isSame = names.join('\n') === this.holders.join('\n');
    this.holders = names;
    if (!isSame && this.kind) this.describe();
  }

  detach(): void {
    const { gauge, attachment } = this;
    this.gauge = this.attachment = undefined;
    this.isFileAbandoned = true;
    gauge?.release?.();
    attachment?.detach();
  }

  /** Hears the first and every later opening of a slider's field. */
  handleEvent(event: Event): void {
    const field = event.target as HTMLInputElement;
    if (!this.gauge) return;
    if (event.type === 'focus') {
      (this.attachment ??= this.attach(field)).refresh();
      field.select();
    }
    field.addEventListener('keyup', this);
    field.style.setProperty('--open-width', `${widthOf(field.value)}`);
  }

  private attach(input: HTMLElement): Attachment {
    return attach(input as InputElement, this.parameter, (reason) => this.showRefusal(reason));
  }

  private build(kind: Kind, look: Look | undefined): void {
    const { element, parameter } = this;
    const hadFocus = !!this.kind && element.matches(':focus-within');
    this.detach();
    [this.kind, this.look, this.refusal, this.isDisabled] = [kind, look, undefined, false];
    const [label, main, field] = (this.parts = partsOf(kind)) as [HTMLLabelElement, HTMLInputElement, HTMLElement];
    element.replaceChildren(...this.parts);
    if (this.badge) element.append(this.badge);
    if (kind === 'slider') {
      const direction = (look ?? 'fader') === 'fader' ? 'horizontal' : 'vertical';
      if (direction === 'vertical') main.setAttribute('aria-orientation', direction);
      this.gauge = new Slider(main, parameter, { direction });
      field.addEventListener('focus', this);
      label.addEventListener('click', focusControl);
    } else if (kind === 'meter') this.gauge = new Gauge(main, parameter);
    else {
      label.htmlFor = main.id = `p${rowCount++}`;
      if (kind === 'file') this.acceptFiles(main);
      else if (kind !== 'readout') this.attachment = this.attach(main);
    }
    if (hadFocus) main.focus({ preventScroll: true });
  }

  /** A fader that changed its length with the value's text would slip under the pointer, so the ends get room at once. */
  private drawScale({ toPosition, fromPosition }: ParameterDomain): void {
    const { parameter, main } = this;
    if (!this.gauge) return;
    for (const end of [0, 1]) this.makeRoomFor(textOf(parameter, fromPosition(end)));
    const ticks = markedValues(parameter).map((value) => marker('tick', toPosition(value)));
    if (ticks.length || main!.firstChild) main!.replaceChildren(...ticks, ...main!.querySelectorAll('.pickup'));
  }

  private makeRoomFor(text: string): void {
    const width = widthOf(text);
    if (width > this.valueWidth) this.element.style.setProperty('--value-width', `${(this.valueWidth = width)}`);
  }

  private describe(): void {
    const { element, label, parameter, kind, isHeld, lock } = this;
    const { description, hidden = false, unused = false } = parameter.metadata;
    const [caption, main, field] = this.parts as [HTMLElement, HTMLElement, HTMLElement];
    const notes = [
      description,
      lock,
      unused && 'Unused at present.',
      isHeld && holderNote(this.holders),
      this.isAutomated && 'It has automation.',
    ];
    const note = notes.filter(Boolean).join(' ');
    const color = safeColor(parameter);
    const classes = [
      'row',
      kind,
      this.gauge && (this.look ?? 'fader'),
      unused && 'unused',
      isHeld && 'held',
      lock && 'locked',
      this.isAutomated && 'automated',
    ];
    caption.textContent = label;
    if (this.holders.length || this.holderTag) (this.holderTag ??= new HolderTag(element)).show(this.holders);
    element.className = classes.filter(Boolean).join(' ');
    element.title = note ? `${label}: ${note}` : label;
    if (hidden !== element.hidden) element.hidden = hidden;
    if (color || element.hasAttribute('style')) element.style.setProperty('--accent', color ?? null);
    setAttribute(main, 'aria-description', note || undefined);
    if (this.gauge) main.setAttribute('aria-label', label);
    if (kind === 'slider') field.setAttribute('aria-label', `${label} value`);
    this.shownLock = lock;
    // An unused range has no text, so it would move without showing where to.
    this.disable(!!lock || (unused && kind === 'slider'));
  }

  /** What has a text to read keeps its place among the tab stops. */
  private disable(isDisabled: boolean): void {
    const [, main, field] = this.parts as [HTMLElement, HTMLInputElement, HTMLInputElement];
    if (isDisabled === this.isDisabled) return;
    this.isDisabled = isDisabled;
    if (this.kind === 'slider') setAttribute(main, 'aria-disabled', isDisabled ? 'true' : undefined);
    if (this.kind === 'slider' || this.kind === 'text') (field ?? main).readOnly = isDisabled;
    else if ('disabled' in main) main.disabled = isDisabled;
    if (isDisabled) this.gauge?.abandon?.();
  }

  private showRefusal(reason: string): void {
    this.refusal?.remove();
    const onclick = (): void => (this.attachment ? this.attachment.discardEdit() : this.showRefusal(''));
    if (reason)
      this.refusal = this.element.appendChild(
        Object.assign(document.createElement('p'), { role: 'alert', textContent: reason, onclick }),
      );
  }

  private acceptFiles(input: HTMLInputElement): void {
    const begin = (): void => void (this.isFileAbandoned = false);
    input.onclick = input.ondrop = begin;
    begin();
    input.onchange = async (): Promise<void> => {
      try {
        const bytes = await input.files?.[0]?.arrayBuffer();
        if (bytes && !this.isFileAbandoned) this.parameter.set(new Uint8Array(bytes), input);
        this.showRefusal('');
      } catch (error) {
        this.showRefusal(messageOf(error));
      }
      input.value = '';
      begin();
    };
  }
}
