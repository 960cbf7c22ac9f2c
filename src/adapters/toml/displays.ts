import type { Expression } from '../../display/expression.js';
import type { DisplayFormat, UnitConversion } from '../../display/format.js';
import { MAX_DIGITS, type NumberFormat } from '../../display/number-format.js';
import { notOneOf, show } from '../../errors/wording.js';
import { sharedFormat } from '../build.js';
import { CONSTANTS, parseExpression } from '../parse-expression.js';
import type { Table } from './table.js';

/** One of a parameter's displays. Its expressions may still name other parameters, as `$p10`. */
export interface MapDisplay {
  readonly condition?: Expression;
  readonly format: DisplayFormat;
}

const ROUNDINGS = ['nearest', 'up', 'down'] as const;
const DISPLAY_KEYS = [
  'condition',
  'valueTexts',
  'valueExpression',
  'unit',
  'formattingProfile',
  'unitConversionProfiles',
];

/** The number N of a token `$pN`. */
export function referenceIn(token: number | string): number | undefined {
  return typeof token === 'string' && token.startsWith('$p') ? +token.slice(2) : undefined;
}

export function isStatic({ expression = [] }: DisplayFormat): boolean {
  return expression.every((token) => referenceIn(token) === undefined);
}

function resolveName(name: string): number | string {
  if (name === 'x' || /^p\d{1,15}$/.test(name)) return `$${name}`;
  const constant = CONSTANTS.get(name);
  if (constant === undefined)
    throw new Error(`the name ${show(name)} is unknown. There are x, pi, e, and pN for the position of parameter N.`);
  return constant;
}

function readProfile(table: Table): NumberFormat {
  table.expectKeys(['rounding', 'onlyIntegers', 'digitsAfterPoint', 'digitsTotal']);
  const written = table.string('rounding');
  const rounding = ROUNDINGS.find((known) => known === written?.toLowerCase());
  if (written && !rounding) table.warn('rounding', `${notOneOf(written, ROUNDINGS)} The nearest is used.`);
  const digitsAfterPoint = table.whole('digitsAfterPoint', 0, MAX_DIGITS);
  const digitsTotal = table.whole('digitsTotal', 0, MAX_DIGITS);
  return { rounding, digitsTotal, digitsAfterPoint: table.boolean('onlyIntegers') ? 0 : digitsAfterPoint };
}

/** Reads the expressions and displays of one plug-in, against its profiles and conversions. */
export class DisplayReader {
  private readonly profiles: Map<string, NumberFormat>;
  private readonly conversions: Map<string, UnitConversion>;
  /** Maps repeat the same few displays and conditions, which are parsed once each: a display once for each unit. */
  private readonly displays = new Map<string | undefined, Map<string, MapDisplay>>();
  private readonly expressions = new Map<string, Expression>();

  constructor(plugin: Table) {
    this.profiles = plugin.namedTables('formattingProfiles', readProfile);
    this.conversions = plugin.namedTables('unitConversions', (table) => this.readConversion(table));
  }

  expression(table: Table, key: string): Expression | undefined {
    if (!table.has(key)) return undefined;
    const text = typeof table.value(key) === 'boolean' ? `${table.value(key)}` : table.string(key);
    if (text === undefined) return undefined;
    if (this.expressions.has(text)) return this.expressions.get(text);
    const expression = parseExpression(text, resolveName, table.name(key), table.findings, table.place(key));
    if (!expression) return undefined;
    table.size.add('token', expression.length);
    this.expressions.set(text, expression);
    return expression;
  }

  /** `unit` is the parameter's own, for displays that have none. */
  display(table: Table, unit: string | undefined): MapDisplay | undefined {
    table.expectKeys(DISPLAY_KEYS);
    if (!this.displays.has(unit)) this.displays.set(unit, new Map());
    const known = this.displays.get(unit)!;
    const key = DISPLAY_KEYS.map((name) => table.source(name)).join('\0');
    const display = known.get(key) ?? this.readDisplay(table, table.string('unit') ?? unit);
    if (display) known.set(key, display);
    return display;
  }

  texts(table: Table): string[] | undefined {
    const texts = table.strings('valueTexts', 'text');
    if (texts?.length !== 0) return texts;
    table.warn('valueTexts', 'is empty, and ignored.');
    return undefined;
  }

  private readDisplay(table: Table, unit: string | undefined): MapDisplay | undefined {
    table.size.add('feature');
    const condition = this.expression(table, 'condition');
    const texts = this.texts(table);
    const expression = this.expression(table, 'valueExpression');
    const profile = this.profile(table);
    const conversions = table.strings('unitConversionProfiles', 'part')?.flatMap((name) => {
      const conversion = this.lookUp(this.conversions, name, table, 'unitConversionProfiles');
      // What a conversion leaves out stays as the display has it.
      return conversion
        ? { ...(!('digitsTotal' in conversion) && profile), ...conversion, unit: conversion.unit ?? unit }
        : [];
    });
    if (texts && expression) table.warn('valueExpression', 'is ignored, because the display has valueTexts too.');
    if (!table.has('valueTexts') && !table.has('valueExpression'))
      table.error('valueExpression', 'or valueTexts is missing.');
    if (!texts && !expression) return undefined;
    const format = texts ? { texts, unit } : { expression, unit, ...profile, conversions };
    return { condition, format: isStatic(format) ? sharedFormat(format) : format };
  }

  private readConversion(table: Table): UnitConversion {
    table.expectKeys(['threshold', 'factor', 'unit', 'formattingProfile']);
    if (!table.has('threshold')) table.error('threshold', 'is missing.');
    const factor = table.number('factor');
    if (factor === 0) table.error('factor', 'must not be 0.');
    return {
      threshold: table.number('threshold') ?? 0,
      factor: factor || 1,
      unit: table.string('unit'),
      ...this.profile(table),
    };
  }

  private profile(table: Table): NumberFormat | undefined {
    const name = table.string('formattingProfile');
    return name === undefined ? undefined : this.lookUp(this.profiles, name, table, 'formattingProfile');
  }

  private lookUp<Item>(items: Map<string, Item>, name: string, table: Table, key: string): Item | undefined {
    return (
      items.get(name) ??
      table.error(key, `names the unknown profile ${show(name)}.${table.findings.hint(name, items.keys())}`)
    );
  }
}
