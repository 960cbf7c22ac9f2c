import type { Expression } from '../../display/expression.js';
import { clamp } from '../../types/axis.js';
import type { IntegerSpec } from '../../types/spec.js';
import { FADER, namedStates, SWITCH, type Described } from '../description.js';
import { isStatic, type DisplayReader, type MapDisplay } from './displays.js';
import type { Table } from './table.js';

type Shape = Pick<Described, 'spec' | 'format' | 'defaultPosition'>;

/** A parameter of a map, whose index is still relative to its module's instance. */
export interface MapParameter extends Described {
  readonly matchedName?: string;
  readonly quantized?: IntegerSpec;
  readonly unusedIf?: Expression;
  readonly hideIfUnused?: boolean;
  /** Present when the format depends on other parameters. */
  readonly liveDisplays?: readonly MapDisplay[];
}

interface Bounds {
  readonly min: number;
  readonly max: number;
  readonly default?: number;
}

const VALUE_KEYS = ['valueMinimum', 'valueMaximum', 'valueDefault'] as const;
const SHAPE_KEYS = [...VALUE_KEYS, 'isIntRange', 'isToggle'];
const QUANTIZE_KEYS = ['quantizeMinimum', 'quantizeMaximum', 'quantizeDefault'] as const;
const OWN_KEYS = ['index', 'name', 'unit', 'valueToString', 'valueTexts', 'matchedName'];
const KEYS = [...OWN_KEYS, 'hide', 'unusedIf', 'hideIfUnused', ...SHAPE_KEYS, ...QUANTIZE_KEYS];

function readBounds(table: Table, keys: readonly [string, string, string], isWhole: boolean, fallback: Bounds): Bounds {
  const [minKey, maxKey, defaultKey] = keys;
  const read = (key: string): number | undefined => (isWhole ? table.whole(key) : table.number(key));
  const min = read(minKey) ?? fallback.min;
  const max = read(maxKey) ?? fallback.max;
  const span = max - min;
  if (span < 0)
    return (
      table.error(table.has(minKey) ? minKey : maxKey, `gives the range ${min}..${max}, which runs backwards.`) ??
      fallback
    );
  if (isWhole ? !Number.isSafeInteger(span) : span === Infinity)
    return table.error(maxKey, 'is too far from the minimum.') ?? fallback;
  const written = table.value(defaultKey);
  const given = typeof written === 'boolean' ? (written ? max : min) : table.number(defaultKey);
  if (given === undefined) return { min, max };
  const held = clamp(isWhole ? Math.round(given) : given, min, max);
  if (held !== given)
    table.warn(defaultKey, `is ${given}, which the range ${min}..${max} does not hold, and is read as ${held}.`);
  return { min, max, default: held };
}

function readShape(table: Table, display: MapDisplay | undefined, isConditional: boolean): Shape {
  if (!display && !isConditional && !SHAPE_KEYS.some((key) => table.has(key))) return {};
  const isWhole = table.boolean('isIntRange') ?? false;
  const texts = display?.format.texts;
  const bounds = readBounds(table, VALUE_KEYS, isWhole, { min: 0, max: isWhole && texts ? texts.length - 1 : 1 });
  const { min, max } = bounds;
  const defaultPosition =
    bounds.default === undefined ? undefined : max > min ? (bounds.default - min) / (max - min) : 0;
  const format = display && isStatic(display.format) ? display.format : undefined;
  const isToggle = table.boolean('isToggle');
  if (isConditional) return { spec: FADER, defaultPosition };
  if (isToggle) return { spec: SWITCH, format, defaultPosition };
  if (texts) return { ...namedStates(texts, undefined), defaultPosition };
  if (isWhole) return { spec: { type: 'integer', ...bounds }, format };
  return min === 0 && max === 1 ? { format, defaultPosition } : { spec: { type: 'number', ...bounds }, format };
}

function readQuantized(table: Table): IntegerSpec | undefined {
  if (!QUANTIZE_KEYS.some((key) => table.has(key))) return undefined;
  for (const key of QUANTIZE_KEYS.slice(0, 2))
    if (!table.has(key)) return table.error(key, 'is missing; quantizing needs both ends.');
  return { type: 'integer', ...readBounds(table, QUANTIZE_KEYS, true, { min: 0, max: 1 }) };
}

export function readParameter(
  table: Table,
  groups: readonly string[],
  reader: DisplayReader,
): MapParameter | undefined {
  let isPlain = true;
  for (const key of table.keys()) isPlain &&= key === 'index' || key === 'name' || key === 'unit';
  if (!isPlain) table.expectKeys(KEYS);
  const index = table.has('index')
    ? table.whole('index', 0)
    : table.error('index', "is missing. Give the plug-in's zero-based index.");
  const ownUnit = table.string('unit');
  // Most parameters of a map have nothing more to look up.
  if (isPlain && index !== undefined) return { index, groups, name: table.string('name'), unit: ownUnit };
  const displays = Array.from(table.tables('valueToString'), (display) => reader.display(display, ownUnit)).filter(
    (display) => display !== undefined,
  );
  const texts = reader.texts(table);
  if (texts && displays.length) table.warn('valueTexts', 'is ignored, because the parameter has valueToString too.');
  else if (texts) displays.push({ format: { texts, unit: ownUnit } });
  if (displays.slice(0, -1).some((display) => !display.condition)) {
    table.warn('valueToString', 'has a display without a condition, so those after it never apply.');
  }
  const isConditional = displays.length > 1 || displays.some((display) => display.condition);
  const only = isConditional ? undefined : displays[0];
  const { spec, format, defaultPosition } = readShape(table, only, isConditional);
  const quantized = readQuantized(table);
  const parameter: MapParameter = {
    index: index ?? 0,
    groups,
    name: table.string('name'),
    unit: only?.format.unit ?? ownUnit,
    spec,
    format,
    defaultPosition,
    hidden: table.boolean('hide'),
    isSuper: !!quantized,
    quantized,
    matchedName: table.string('matchedName'),
    unusedIf: reader.expression(table, 'unusedIf'),
    hideIfUnused: table.boolean('hideIfUnused'),
    liveDisplays: isConditional || (only && !isStatic(only.format)) ? displays : undefined,
  };
  return index === undefined ? undefined : parameter;
}
