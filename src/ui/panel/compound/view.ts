import { printColor } from '../../../display/color-text.js';
import { messageOf } from '../../../errors/error.js';
import type { Compound, Parameter } from '../../../index.js';
import { isMovable, setAttribute } from '../../controls/handler.js';
import { endSteps } from '../../controls/stepper.js';
import { holderNote, HolderTag } from '../people.js';
import { colorPlanes, pointPlane, Tones } from './planes.js';
import { Surface } from './surface.js';

/** What a view needs of the panel that it stands in. */
export interface Surroundings {
  lockOf(parameter: Parameter): string | undefined;
  holdersOf(parameter: Parameter): readonly string[];
}

/** The parts that the surfaces move. A z or an alpha is left to a fader. */
export function coveredParts({ look, parts }: Compound): readonly Parameter[] {
  return parts.slice(0, look === 'pad' ? 2 : 3);
}

/** A pad or a colour control, with a field for its text. */
export class CompoundView {
  readonly element = document.createElement('div');
  readonly footer = this.element.appendChild(document.createElement('div'));
  private readonly field = this.footer.appendChild(document.createElement('input'));
  private readonly caption = Object.assign(document.createElement('span'), {
    className: 'caption',
    ariaHidden: 'true',
  });
  private readonly refusal = Object.assign(document.createElement('p'), { role: 'alert' });
  private readonly holders = new HolderTag(this.element);
  private readonly surfaces: Surface[];
  private readonly tones: Tones | undefined;
  private readonly stops: (() => void)[];
  private isBeingEdited = false;

  /** `repaint` has to bring about a call of `paint`. */
  constructor(
    readonly compound: Compound,
    repaint: () => void,
    private readonly surroundings?: Surroundings,
  ) {
    const { element, field } = this;
    const covered = coveredParts(compound);
    this.tones = compound.look === 'color' ? new Tones(covered) : undefined;
    const planes = this.tones ? colorPlanes(this.tones, repaint) : [pointPlane(covered)];
    this.surfaces = planes.map((plane) => new Surface(plane, covered));
    element.prepend(this.caption, ...this.surfaces.map((surface) => surface.element));
    element.dataset.path = compound.path;
    this.footer.className = 'footer';
    Object.assign(field, { type: 'text', dir: 'ltr', autocomplete: 'off', spellcheck: false, enterKeyHint: 'done' });
    field.oninput = (): void => void ((this.isBeingEdited = true), this.refusal.remove());
    field.onchange = (): void => this.commit();
    field.onfocus = (): void => field.select();
    field.onblur = (): void => this.discard();
    field.onkeydown = (event): void => {
      if (event.key === 'Escape') this.discard();
      // While there is typing to take back, the undo keys belong to the field.
      if (this.isBeingEdited && (event.ctrlKey || event.metaKey)) event.stopPropagation();
    };
    const reassign = (): void => (this.discard(), repaint());
    const observer = { value: repaint, spec: repaint, metadata: repaint, gestures: repaint, reassign };
    this.stops = compound.parts.map((part) => part.observe(observer));
  }

  get main(): HTMLElement {
    return this.surfaces[0]!.element;
  }

  paint(): void {
    const { element, field, compound, surroundings, surfaces } = this;
    const covered = coveredParts(compound);
    const label = compound.path.slice(compound.path.lastIndexOf('/') + 1);
    const lock = covered.map((part) => surroundings?.lockOf(part)).find(Boolean);
    const isLocked = !!lock || !covered.every(isMovable);
    const isOwn = (origin: unknown): boolean => surfaces.some((surface) => surface.element === origin);
    const isHeld = covered.some(({ gestures }) => gestures.some(({ origin }) => !isOwn(origin)));
    const names = isHeld ? [...new Set(covered.flatMap((part) => surroundings?.holdersOf(part) ?? []))] : [];
    const note = [lock, isHeld && holderNote(names)].filter(Boolean).join(' ');
    setAttribute(element, 'class', `compound${isLocked ? ' locked' : ''}${isHeld ? ' held' : ''}`);
    setAttribute(element, 'title', note ? `${label}: ${note}` : label);
    this.holders.show(names);
    if (this.caption.textContent !== label) this.caption.textContent = label;
    // Without a group, the heading of its section names it.
    this.caption.hidden = !!surroundings && !covered[0]!.metadata.group;
    for (const surface of surfaces) surface.paint(label, note, isLocked);
    if (this.tones) {
      element.style.setProperty('--hue', `${this.tones.current[0]}turn`);
      element.style.setProperty('--color', printColor(covered.map((part) => part.normalized)));
    }
    setAttribute(field, 'aria-label', `${label} value`);
    field.readOnly = isLocked || compound.parts.some((part) => !isMovable(part) || surroundings?.lockOf(part));
    if (!this.isBeingEdited && field.value !== compound.text) field.value = compound.text;
  }

  detach(): void {
    this.isBeingEdited = false;
    for (const stop of this.stops) stop();
    for (const surface of this.surfaces) surface.release();
  }

  private commit(): void {
    const { field } = this;
    if (!this.isBeingEdited || field.readOnly) return;
    try {
      endSteps();
      this.compound.setText(field.value, field);
      this.discard();
    } catch (error) {
      this.refusal.textContent = messageOf(error).replace(`${this.compound.path}: `, '');
      this.element.append(this.refusal);
    }
  }

  private discard(): void {
    this.isBeingEdited = false;
    this.refusal.remove();
    this.field.value = this.compound.text;
  }
}
