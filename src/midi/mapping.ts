import * as v from 'valibot';
import { ParasyncError, type ErrorCode } from '../index.js';

/** The kind of message that a control sends. */
export type MidiControlType = 'cc' | 'cc14' | 'nrpn' | 'note' | 'bend' | 'pressure' | 'program';
/** How a control's messages move its parameter. */
export type MidiMode = 'jump' | 'pickup' | 'scale' | 'relative' | 'toggle' | 'momentary';
/** How an encoder writes a step down: as 127, 63 or 65, or with `sign-up` as 1, where a step up is 65. */
export type MidiEncoding = 'twos-complement' | 'offset' | 'sign-down' | 'sign-up';

/** One control of a device, joined to one parameter. */
export interface MidiMapping {
  /** The parameter's path within the scope. It may name one that comes later. */
  readonly path: string;
  /** The kind of message. */
  readonly type: MidiControlType;
  /** The controller, NRPN or note; for `cc14`, the controller of the high half. With one, a `program` is a button. The other types have none. */
  readonly number?: number;
  /** From 1 to 16; any by default. */
  readonly channel?: number;
  /** A port's name; any by default. */
  readonly port?: string;
  /** `jump` by default, `toggle` for a note or a single program, and `momentary` for a parameter with that role. */
  readonly mode?: MidiMode;
  /** For `relative`; `twos-complement` by default. */
  readonly encoding?: MidiEncoding;
  /** The position at the control's lower end; 0 by default. */
  readonly from?: number;
  /** The position at its upper end; 1 by default. */
  readonly to?: number;
  /** For a 14-bit device that sends the low half first. */
  readonly lowFirst?: boolean;
  /** The lowest value of a `cc` that is a press; 64 by default. A pad that sends its velocity needs 1. */
  readonly pressAt?: number;
  /** Sends the parameter's changes back to the device. */
  readonly feedback?: boolean;
}

/** A map as it is stored. */
export interface MidiMapData {
  /** The version of this layout. */
  readonly format: 1;
  /** In the order in which they were added. */
  readonly mappings: readonly MidiMapping[];
}

export const TYPES = ['cc', 'cc14', 'nrpn', 'note', 'bend', 'pressure', 'program'] as const;
const MODES = ['jump', 'pickup', 'scale', 'relative', 'toggle', 'momentary'] as const;
/** The modes of a control that has a position. */
export const KNOB_MODES: readonly (MidiMode | undefined)[] = ['jump', 'pickup', 'scale'];
const ENCODINGS = ['twos-complement', 'offset', 'sign-down', 'sign-up'] as const;
const HIGHEST_NUMBERS: Partial<Record<MidiControlType, number>> = {
  cc: 127,
  cc14: 31,
  nrpn: 16383,
  note: 127,
  program: 127,
};
export const MAX_MAPPINGS = 100_000;

function within(min: number, max: number, isWhole: boolean): v.GenericSchema<number> {
  const fits = (input: unknown): boolean =>
    typeof input === 'number' && input >= min && input <= max && !(isWhole && input % 1);
  return v.custom<number>(fits, `a ${isWhole ? 'whole ' : ''}number from ${min} to ${max}`);
}

const flag = v.optional(v.boolean('true or false'));
const schema = v.strictObject(
  {
    path: v.pipe(v.string('a path'), v.nonEmpty('a path')),
    type: v.picklist(TYPES, `one of ${TYPES.join(', ')}`),
    number: v.optional(within(0, 16383, true)),
    channel: v.optional(within(1, 16, true)),
    port: v.optional(v.string("a port's name")),
    mode: v.optional(v.picklist(MODES, `one of ${MODES.join(', ')}`)),
    encoding: v.optional(v.picklist(ENCODINGS, `one of ${ENCODINGS.join(', ')}`)),
    from: v.optional(within(0, 1, false)),
    to: v.optional(within(0, 1, false)),
    lowFirst: flag,
    pressAt: v.optional(within(1, 127, true)),
    feedback: flag,
  },
  (issue) =>
    issue.expected === 'never' ? 'left out, as it is no field of a mapping' : issue.path ? 'given' : 'an object',
);

function conflictIn({ type, number, mode, pressAt, from = 0, to = 1 }: MidiMapping): string | undefined {
  const highest = HIGHEST_NUMBERS[type];
  if (highest === undefined && number !== undefined) return `number must be left out for ${type}`;
  if (highest !== undefined && !((number ?? (type === 'program' ? 0 : NaN)) <= highest))
    return `number must be from 0 to ${highest} for ${type}`;
  if (mode === 'relative' && type !== 'cc') return 'mode can be relative only for cc';
  if (pressAt !== undefined && type !== 'cc') return `pressAt must be left out for ${type}`;
  return from === to ? 'to must differ from from' : undefined;
}

/** A frozen copy with its fields in one order, so that equal mappings have equal JSON. */
export function readMapping(input: unknown, subject: string, code: ErrorCode): MidiMapping {
  const { success, output, issues } = v.safeParse(schema, input, { abortEarly: true });
  const problem = success
    ? conflictIn(output)
    : `${v.getDotPath(issues[0])?.slice(0, 80) ?? 'it'} must be ${issues[0].message}`;
  if (problem) throw new ParasyncError(code, `${subject}: ${problem}.`);
  return Object.freeze(JSON.parse(JSON.stringify(output)));
}

/** Whether the control is a button that sends one program, such as a foot switch. */
export function isSingleProgram({ type, number }: MidiMapping): boolean {
  return type === 'program' && number !== undefined;
}

/** Whether one move of a control would reach both. */
export function shareControl(a: MidiMapping, b: MidiMapping): boolean {
  const overlap = <Field>(one: Field | undefined, other: Field | undefined): boolean =>
    one === undefined || other === undefined || one === other;
  const controllersOf = ({ type, number = 0 }: MidiMapping): number[] =>
    type === 'cc14' ? [number, number + 32] : type === 'cc' ? [number] : [];
  const isSame =
    (a.type === b.type && overlap(a.number, b.number)) || controllersOf(a).some((n) => controllersOf(b).includes(n));
  return isSame && overlap(a.channel, b.channel) && overlap(a.port, b.port);
}
