// What each kind of row is made of. It is fixed markup: what comes from a parameter is set as text or as an attribute.
import { domainOf, type Control, type Parameter } from '../../index.js';
import { isTypedOnly } from '../controls/handler.js';

/** How a range is drawn. */
export type Look = 'fader' | 'knob' | 'vertical';
export type Kind = Control | 'meter' | 'readout' | 'momentary';

const FIELD = '<input type="text" autocomplete="off" spellcheck="false" enterkeyhint="done"';
const CAPTION = '<span class="value" aria-hidden="true"></span>';

const MARKUP: Readonly<Record<Kind, string>> = {
  slider: `<div class="track" role="slider" tabindex="0"></div>${FIELD} class="value" dir="ltr">`,
  toggle: `<input type="checkbox" role="switch">${CAPTION}`,
  select: '<select></select>',
  text: `${FIELD} dir="auto">`,
  button: '<button type="button">Trigger</button>',
  file: '<input type="file"><span class="value"></span>',
  meter: `<div class="track" role="meter"></div>${CAPTION}`,
  readout: '<output aria-live="off"></output>',
  momentary: '<button type="button">Hold</button>',
};

/** A colour and nothing else: no url(), no var(), no second declaration. */
const COLOR = /^(#[\da-f]{3,8}|[a-z]+|(rgba?|hsla?|hwb|(ok)?l(ab|ch))\([\w\s.,%/+-]*\))$/i;

const templates = new Map<Kind, HTMLElement>();

/** The label, the control, and for some kinds the value's text. */
export function partsOf(kind: Kind): HTMLElement[] {
  let template = templates.get(kind);
  if (!template) {
    template = Object.assign(document.createElement('div'), { innerHTML: `<label></label>${MARKUP[kind]}` });
    templates.set(kind, template);
  }
  const parts: HTMLElement[] = [];
  for (let part = template.firstChild; part; part = part.nextSibling) parts.push(part.cloneNode(true) as HTMLElement);
  return parts;
}

/** The first of these that names a look. Metadata may hold anything under that key. */
export function lookAmong(...names: unknown[]): Look | undefined {
  return names.find((name): name is Look => name === 'fader' || name === 'knob' || name === 'vertical');
}

export function kindOf(parameter: Parameter, look: Look | undefined): Kind {
  const { control } = domainOf(parameter);
  const { role } = parameter.spec;
  if (isTypedOnly(parameter)) return role === 'output' ? 'readout' : 'text';
  if (role === 'output') return control === 'slider' || control === 'toggle' ? 'meter' : 'readout';
  return role === 'momentary' ? role : control === 'select' && look ? 'slider' : control;
}

export function safeColor({ metadata: { color } }: Parameter): string | undefined {
  return color && COLOR.test(color) && CSS.supports('color', color) ? color : undefined;
}

/** About how many digits wide a text is, rather too many than too few. Measuring it would lay the page out. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    if (character >= '0' && character <= '9') width += 1;
    else if (' .,:-'.includes(character)) width += 0.6;
    else if ('MWmw%'.includes(character)) width += 1.6;
    else width += character > '\u2e7f' ? 2 : character >= 'a' && character <= 'z' ? 1 : 1.2;
  }
  return Math.round(width * 10) / 10;
}

export function marker(className: string, position: number): HTMLElement {
  const element = Object.assign(document.createElement('i'), { className });
  element.style.setProperty('--at', `${position}`);
  return element;
}
