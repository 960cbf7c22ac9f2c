import type { XmlElement } from '@rgrove/parse-xml';
import { compileExpression, type Evaluator } from '../../display/expression.js';
import { show, suggest } from '../../errors/wording.js';
import { NO_GROUPS, SWITCH, type Described } from '../description.js';
import { MAX_LEVELS, MAX_PARAMETERS } from '../limits.js';
import { parseExpression } from '../parse-expression.js';
import { childrenOf, kindOf, type VstDocument } from './document.js';
import { Names } from './names.js';
import { readDecimal, readValueType, type ValueType } from './value-type.js';

/** Gives the value of a template variable. */
export type Variables = (name: string) => number;
export type Formula = number | Evaluator<Variables>;

export interface ParamNode {
  readonly element: XmlElement;
  readonly id: Formula;
  /** Each use gives it an index and groups of its own. */
  readonly described: Described;
}

export interface GroupNode {
  readonly element: XmlElement;
  readonly name: string | undefined;
  readonly values: readonly (readonly [name: string, formula: Formula])[];
  readonly contents: readonly Contents[];
}

/** A list of parameters and groups, with its size once templates are expanded. */
export interface Contents {
  readonly nodes: (ParamNode | GroupNode)[];
  parameters: number;
  levels: number;
}

const PARAM_ATTRIBUTES = ['name', 'id', 'label', 'shortName', 'type', 'numberOfStates', 'defaultValue'] as const;
const ELEMENTS = ['Param', 'Group', 'Template', 'ValueType'];

function splitShortNames(text: string): string[] {
  const names = text.includes(',') ? text.split(',') : text.includes(':') ? text.split(/(?<!\d):|:(?!\d)/) : undefined;
  return names ? names.map((name) => name.trim()).filter(Boolean) : [text];
}

/** Reads each element once, however often its template is used, and counts what expansion would make. */
export class StructureReader {
  private readonly valueTypes = new Names<ValueType>();
  private readonly templates = new Names<XmlElement>();
  /** Undefined while a template is being read. */
  private readonly templateContents = new Map<XmlElement, Contents | undefined>();
  private readonly structures: XmlElement[] = [];

  constructor(private readonly document: VstDocument) {}

  read(): Contents {
    const { findings, root } = this.document;
    this.collect(root, false);
    if (!this.structures.length)
      findings.stop('there is no <VSTParametersStructure> element.', findings.text.search(/\S/));
    const contents: Contents = { nodes: [], parameters: 0, levels: 0 };
    for (const structure of this.structures) this.readInto(contents, structure, 0);
    // A fault in a template is a fault of the file, even where nothing uses it yet.
    for (const name of this.templates.keys()) this.readTemplate(name, this.templates.find(name)!, 0);
    return contents;
  }

  /** Finds the definitions, which may stand anywhere. */
  private collect(parent: XmlElement, isInStructure: boolean): void {
    const { document } = this;
    for (const element of childrenOf(parent)) {
      const kind = kindOf(element);
      if (kind === 'valuetype') {
        const { name, label } = document.attributes(element, ['name', 'label']);
        this.register(this.valueTypes, name, element, readValueType(element, label, document));
      } else if (kind === 'template')
        this.register(this.templates, document.attributes(element, ['name']).name, element, element);
      else if (kind === 'vstparametersstructure' && !isInStructure) this.structures.push(element);
      else if (kind === 'param' && !isInStructure) document.warn('a Param outside the structure is ignored.', element);
      if (element.children.length)
        this.collect(element, isInStructure || kind === 'vstparametersstructure' || kind === 'template');
    }
  }

  private register<Item>(table: Names<Item>, name: string | undefined, element: XmlElement, item: Item): void {
    const problem = !name ? 'has no name' : table.has(name) && `repeats the name ${show(name)}`;
    if (problem) this.document.warn(`this ${element.name} ${problem}, and is ignored.`, element);
    else table.set(name!, item);
  }

  private readInto(contents: Contents, parent: XmlElement, level: number): Contents {
    const { document } = this;
    for (const element of childrenOf(parent)) {
      const kind = kindOf(element);
      if (kind === 'template' || kind === 'valuetype') continue;
      if (kind === 'group') this.readGroup(contents, element, level + 1);
      else {
        if (kind === 'param') this.readParam(contents, element);
        else
          document.warn(
            `<${element.name}> is unknown; only what it holds is read.${suggest(element.name, ELEMENTS)}`,
            element,
          );
        if (element.children.length) this.readInto(contents, element, level);
      }
      if (contents.parameters > MAX_PARAMETERS)
        this.exceed(MAX_PARAMETERS, 'parameters once its templates are expanded', element);
    }
    return contents;
  }

  private readGroup(into: Contents, element: XmlElement, level: number): void {
    if (level > MAX_LEVELS) this.exceed(MAX_LEVELS, 'levels', element);
    const { name, template, values } = this.document.attributes(element, ['name', 'template', 'values']);
    const assignments = this.readValues(values ?? '', element);
    const own = this.readInto({ nodes: [], parameters: 0, levels: 0 }, element, level);
    const borrowed = template ? this.readTemplate(template, element, level) : undefined;
    const levels = 1 + Math.max(own.levels, borrowed?.levels ?? 0);
    if (level - 1 + levels > MAX_LEVELS) this.exceed(MAX_LEVELS, 'levels', element);
    const parameters = own.parameters + (borrowed?.parameters ?? 0);
    // A group without parameters is dropped here, or empty templates could multiply without meeting a limit.
    if (!parameters || !assignments) return;
    into.nodes.push({ element, name, values: assignments, contents: borrowed ? [borrowed, own] : [own] });
    into.parameters += parameters;
    into.levels = Math.max(into.levels, levels);
  }

  private readTemplate(name: string, user: XmlElement, level: number): Contents | undefined {
    const refuse = (problem: string): undefined =>
      this.document.error(`the template ${show(name)} ${problem}`, user, 'template');
    const template = this.templates.find(name);
    if (!template) return refuse(`is unknown.${this.document.findings.hint(name, this.templates.keys())}`);
    if (!this.templateContents.has(template)) {
      this.templateContents.set(template, undefined);
      this.templateContents.set(template, this.readInto({ nodes: [], parameters: 0, levels: 0 }, template, level));
    }
    return this.templateContents.get(template) ?? refuse('uses itself.');
  }

  private readValues(text: string, element: XmlElement): GroupNode['values'] | undefined {
    const values: [string, Formula][] = [];
    for (const assignment of text.split(';').filter((part) => part.trim())) {
      const [, name, expression] = /^([\p{L}_][\p{L}\d_]*)\s*=(.*)$/su.exec(assignment.trim()) ?? [];
      if (!name) {
        const message = `${show(assignment)} in values is not an assignment such as "offset=10".`;
        return this.document.error(message, element, 'values');
      }
      const formula = this.readFormula(expression!.trim(), element, 'values');
      if (formula === undefined) return undefined;
      values.push([name, formula]);
    }
    return values;
  }

  private readFormula(text: string, element: XmlElement, attribute: string): Formula | undefined {
    if (/^\d{1,15}$/.test(text)) return +text;
    const place = this.document.place(element, attribute);
    const expression = parseExpression(text, (name) => `$${name}`, attribute, this.document.findings, place);
    return expression && compileExpression<Variables>(expression, (name) => (variables) => variables(name));
  }

  private readParam(into: Contents, element: XmlElement): void {
    const { document } = this;
    const { id, name, label, shortName, type, numberOfStates, defaultValue } = document.attributes(
      element,
      PARAM_ATTRIBUTES,
    );
    const formula = id
      ? this.readFormula(id, element, 'id')
      : document.error(`the Param${name ? ` ${show(name)}` : ''} has no id. Give it its zero-based index.`, element);
    const shape = this.readShape(type, numberOfStates, element);
    const defaultPosition = defaultValue === undefined ? undefined : this.readDefault(defaultValue, element);
    if (formula === undefined) return;
    const shortNames = shortName === undefined ? undefined : splitShortNames(shortName);
    const { spec, format } = shape;
    const unit = label ?? shape.unit;
    const isOpaque = spec?.type === 'integer' && !format;
    const described = { index: 0, groups: NO_GROUPS, name, unit, shortNames, spec, format, isOpaque, defaultPosition };
    into.nodes.push({ element, id: formula, described });
    into.parameters++;
  }

  private readShape(type: string | undefined, numberOfStates: string | undefined, element: XmlElement): ValueType {
    if (type) {
      const isSwitch = type.toLowerCase() === 'switch' && !this.valueTypes.has(type);
      const named = isSwitch ? { spec: SWITCH } : this.valueTypes.find(type);
      if (named) return named;
      const hint = this.document.findings.hint(type, this.valueTypes.keys()) || suggest(type, ['switch']);
      this.document.warn(`the type ${show(type)} is unknown, and ignored.${hint}`, element, 'type');
    }
    if (numberOfStates === undefined) return {};
    const count = readDecimal(numberOfStates);
    if (Number.isSafeInteger(count)) return count < 2 ? {} : { spec: { type: 'integer', min: 0, max: count - 1 } };
    this.document.warn(
      `numberOfStates=${show(numberOfStates)} is no whole number, and ignored.`,
      element,
      'numberOfStates',
    );
    return {};
  }

  private readDefault(text: string, element: XmlElement): number | undefined {
    const position = readDecimal(text);
    if (position >= 0 && position <= 1) return position;
    const clamped = Number.isNaN(position) ? undefined : position < 0 ? 0 : 1;
    const outcome = clamped === undefined ? 'ignored' : `read as ${clamped}`;
    this.document.warn(
      `defaultValue=${show(text)} is not a position in 0..1, and ${outcome}.`,
      element,
      'defaultValue',
    );
    return clamped;
  }

  private exceed(limit: number, things: string, element: XmlElement): never {
    return this.document.findings.exceed(limit, things, this.document.place(element));
  }
}
