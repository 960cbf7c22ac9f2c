import { parseXml, XmlElement, XmlError } from '@rgrove/parse-xml';
import { show, suggest } from '../../errors/wording.js';
import type { Findings, Place } from '../findings.js';
import { restoreBareCharacters, tidy, unknownEntityIn } from './tidy.js';

/** Attributes by their documented spelling, trimmed. An empty one counts as absent. */
export type Attributes<Name extends string> = Partial<Record<Name, string>>;

/** A root of our own lets value types and stray text stand beside the file's. */
const OPEN_ROOT = '<_>';
const CLOSE_ROOT = '</_>';

export function kindOf(element: XmlElement): string {
  return element.name.toLowerCase();
}

export function childrenOf(element: XmlElement): XmlElement[] {
  return element.children.filter((child) => child instanceof XmlElement);
}

/** A parsed vstxml file, which knows where each of its parts stands. */
export class VstDocument {
  readonly root: XmlElement;
  private readonly hasBareCharacters: boolean;

  constructor(readonly findings: Findings) {
    const { text, hasBareCharacters } = tidy(findings.text, findings);
    this.hasBareCharacters = hasBareCharacters;
    try {
      this.root = parseXml(OPEN_ROOT + text + CLOSE_ROOT, { includeOffsets: true }).root!;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const control = error.message.startsWith('Invalid character') ? text.search(/[^\t\n -\uffff]/) : -1;
      if (control >= 0)
        findings.stop(`broken XML: it cannot hold the control character ${show(text[control])}.`, control);
      // The parser counts code points.
      let offset = 0;
      for (let i = OPEN_ROOT.length; i < error.pos && offset < text.length; i++)
        offset += text.codePointAt(offset)! > 0xffff ? 2 : 1;
      const problem = error.message
        .replace(/ \(line \d+[^]*/, '')
        .replace(/Missing end tag.*/, 'what starts here is malformed, or never closed')
        .replace(/Unescaped `<`.*/, 'an attribute is not closed by a quote');
      findings.stop(`broken XML: ${problem}.`, offset);
    }
  }

  /** Where an element stands, or one of its attributes. */
  place(element: XmlElement, attribute?: string): Place {
    const start = element.start - OPEN_ROOT.length;
    if (!attribute) return start;
    return (): number => {
      const pattern = /[^\s<]*\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/y;
      pattern.lastIndex = start + 1;
      for (let match; (match = pattern.exec(this.findings.text));) {
        const written = match[1]!;
        if (attribute in element.attributes ? written === attribute : written.toLowerCase() === attribute.toLowerCase())
          return match.index + match[0].search(/\s\S/) + 1;
      }
      return start;
    };
  }

  warn(message: string, element: XmlElement, attribute?: string): undefined {
    return void this.findings.warn(message, this.place(element, attribute));
  }

  error(message: string, element: XmlElement, attribute?: string): undefined {
    return this.findings.error(message, this.place(element, attribute));
  }

  attributes<Name extends string>(element: XmlElement, known: readonly Name[]): Attributes<Name> {
    const found: Attributes<Name> = {};
    for (const written in element.attributes) {
      const name = known.includes(written as Name)
        ? (written as Name)
        : known.find((other) => other.toLowerCase() === written.toLowerCase());
      const value = element.attributes[written]!.trim();
      if (!name) {
        const message = `the attribute ${show(written)} of <${element.name}> is unknown, and ignored.${suggest(written, known)}`;
        this.warn(message, element, written);
      } else if (value && found[name] !== undefined) {
        this.warn(`the attribute ${show(written)} repeats ${show(name)}, and is ignored.`, element, written);
      } else if (value) found[name] = this.hasBareCharacters ? this.restore(value, element, written) : value;
    }
    return found;
  }

  private restore(value: string, element: XmlElement, attribute: string): string {
    const restored = restoreBareCharacters(value);
    const entity = unknownEntityIn(value);
    const problem = entity
      ? `XML does not know the entity ${show(entity)}, so it is kept as written. Write the character itself.`
      : /\/>\s*</.test(restored) &&
        `the value of ${show(attribute)} runs into the next tag. Is its closing quote missing?`;
    if (problem) this.warn(problem, element, attribute);
    return restored;
  }
}
