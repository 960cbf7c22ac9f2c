import { html, nothing, type TemplateResult } from 'lit';
import { domainOf, textOf, type Parameter } from '../../../index.js';
import type { MidiControlType, MidiEncoding, MidiMap, MidiMapping, MidiMode } from '../../../midi/index.js';
import type { Row } from '../row.js';
import { renderChoice, renderNumber, renderSwitch } from './fields.js';
import { PROBLEMS, sourceName } from './wording.js';

type Change = (patch: Partial<MidiMapping>) => void;

/** The kinds of control, each with its modes. A control that is corrected to a kind gets the first. */
const KINDS: Readonly<Record<string, Partial<Record<MidiMode, string>>>> = {
  'Knob or fader': { pickup: 'Pick up', scale: 'Scale', jump: 'Jump' },
  Encoder: { relative: 'Relative' },
  Button: { toggle: 'Toggle', momentary: 'Momentary' },
};

const ENCODINGS: Readonly<Record<MidiEncoding, string>> = {
  'twos-complement': '1 up, 127 down',
  offset: '65 up, 63 down',
  'sign-down': '1 up, 65 down',
  'sign-up': '65 up, 1 down',
};

const MESSAGES: Readonly<Record<MidiControlType, { name: string; highest?: number }>> = {
  cc: { name: 'CC', highest: 127 },
  cc14: { name: 'CC, 14 bits', highest: 31 },
  nrpn: { name: 'NRPN', highest: 16383 },
  note: { name: 'Note', highest: 127 },
  bend: { name: 'Pitch bend' },
  pressure: { name: 'Pressure' },
  program: { name: 'Program' },
};

const CHANNELS = 16;

/** What the dialog shows beside the map, and what it can ask for. */
interface EditorContext {
  readonly inputs: readonly string[];
  /** Why the last change was not made. */
  readonly refusal: string | undefined;
  /** Without `next`, the mapping is removed. */
  replace(mapping: MidiMapping, next?: MidiMapping): void;
  learn(): void;
  close(): void;
}

function renderKind({ spec }: Parameter, mapping: MidiMapping, change: Change): TemplateResult {
  const { type, encoding = 'twos-complement' } = mapping;
  const { mode = spec.role === 'momentary' ? 'momentary' : type === 'note' ? 'toggle' : 'jump' } = mapping;
  const kinds = Object.keys(KINDS).filter((kind) => kind !== 'Encoder' || type === 'cc' || type === 'cc14');
  const kind = kinds.find((name) => mode in KINDS[name]!)!;
  const correct = (to: string): void => {
    const first = to === 'Button' && spec.role === 'momentary' ? 'momentary' : (Object.keys(KINDS[to]!)[0] as MidiMode);
    change({ mode: first, encoding: undefined, ...(to === 'Encoder' && { type: 'cc', lowFirst: undefined }) });
  };
  return html`${renderChoice(
    'Control',
    kinds.map((name) => [name, name]),
    kind,
    correct,
  )}
  ${
    mode === 'relative'
      ? renderChoice('Steps', Object.entries(ENCODINGS), encoding, (encoding) => change({ encoding }))
      : renderChoice('Mode', Object.entries(KINDS[kind]!), mode, (mode) => change({ mode }))
  }`;
}

function renderEnds(parameter: Parameter, { from = 0, to = 1 }: MidiMapping, change: Change): TemplateResult {
  const { hasPosition, fromPosition } = domainOf(parameter);
  const renderEnd = (name: string, key: 'from' | 'to', position: number): TemplateResult => {
    const meaning = hasPosition ? textOf(parameter, fromPosition(position)) : undefined;
    const field = { value: +(position * 100).toFixed(2), min: 0, max: 100, step: 'any', meaning } as const;
    return renderNumber(name, field, (percent) => change({ [key]: percent / 100 }));
  };
  return html`${renderEnd('From, %', 'from', from)} ${renderEnd('To, %', 'to', to)}
  ${renderSwitch('Invert', from > to, () => change({ from: to, to: from }))}`;
}

function renderSource(mapping: MidiMapping, inputs: readonly string[], change: Change): TemplateResult {
  const { type, number = 0, channel = '', port = '', mode, lowFirst = false } = mapping;
  const { highest } = MESSAGES[type];
  const retype = (next: MidiControlType): void => {
    const limit = MESSAGES[next].highest;
    const fitting = limit === undefined ? undefined : Math.min(number, limit);
    change({
      type: next,
      number: fitting,
      lowFirst: undefined,
      ...(mode === 'relative' && { mode: 'pickup', encoding: undefined }),
    });
  };
  const withAny = (names: readonly string[]): [string, string][] =>
    [...new Set(['', ...names])].map((name) => [name, name || 'Any']);
  const channels = Array.from({ length: CHANNELS }, (_, i) => `${i + 1}`);
  return html`${renderChoice(
    'Message',
    Object.entries(MESSAGES).map(([key, { name }]) => [key, name]),
    type,
    retype,
  )}
  ${highest ? renderNumber('Number', { value: number, min: 0, max: highest }, (typed) => change({ number: Math.round(typed) })) : nothing}
  ${type === 'cc14' || type === 'nrpn' ? renderSwitch('Low half first', lowFirst, () => change({ lowFirst: !lowFirst })) : nothing}
  ${renderChoice('Channel', withAny(channels), `${channel}`, (picked) => change({ channel: +picked || undefined }))}
  ${renderChoice('Device', withAny([...inputs, port]), port, (picked) => change({ port: picked || undefined }))}`;
}

function renderMapping(
  { parameter }: Row,
  map: MidiMap,
  mapping: MidiMapping,
  { inputs, replace }: EditorContext,
): TemplateResult {
  const { feedback = false } = mapping;
  const problem = map.problemOf(mapping);
  const change: Change = (patch) => replace(mapping, { ...mapping, ...patch });
  return html`<fieldset>
    <legend>${sourceName(mapping)}</legend>
    ${problem ? html`<p class="problem">${PROBLEMS[problem]}</p>` : nothing} ${renderKind(parameter, mapping, change)}
    ${renderEnds(parameter, mapping, change)}
    ${renderSwitch('Feedback', feedback, () => change({ feedback: !feedback }))}
    <hr />
    ${renderSource(mapping, inputs, change)}
    <button @click=${(): void => replace(mapping)}>Remove</button>
  </fieldset>`;
}

/** The dialog in which the mappings of one row are changed or removed. */
export function renderEditor(row: Row, map: MidiMap, context: EditorContext): TemplateResult {
  return html`<dialog aria-label="MIDI for ${row.label}" @close=${context.close}>
    <h2>${row.label}</h2>
    ${map.mappingsOf(row.parameter).map((mapping) => renderMapping(row, map, mapping, context))}
    ${context.refusal ? html`<p role="alert">${context.refusal}</p>` : nothing}
    <div class="cluster">
      <button @click=${context.learn}>Learn again</button>
      <button @click=${context.close}>Close</button>
    </div>
  </dialog>`;
}
