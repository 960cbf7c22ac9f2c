// An element that is moved loses the focus, and with it what was being typed. So rows and sections stay where they are
// when others come and go.
import { safeColor } from './markup.js';
import type { Row } from './row.js';
import { searchFor } from './search.js';

/** A longer section spreads over the page in blocks of this many rows, which the browser lays out only when in view. */
const BLOCK_ROWS = 16;

export interface PlacedRow {
  readonly row: Row;
  /** The root namespace, then the groups. */
  readonly place: readonly string[];
}

interface Section {
  readonly element: HTMLElement;
  readonly heading: HTMLElement;
  readonly body: HTMLElement;
}

interface Block {
  readonly section: Section;
  readonly element: HTMLElement;
  rows: Row[];
}

function create(tag: string, properties: Partial<HTMLElement>): HTMLElement {
  return Object.assign(document.createElement(tag), properties);
}

/** Makes these the children, and moves none that is in order already. */
function setChildren(parent: Element, children: readonly Element[]): void {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

function createSection(): Section {
  const element = create('section', { role: 'group' });
  const [heading, body] = [create('h2', {}), create('div', { className: 'blocks' })];
  element.setAttribute('part', 'section');
  element.append(heading, body);
  return { element, heading, body };
}

/** The rows of a panel, under the headings of their groups. */
export class Sections {
  readonly element = create('div', { className: 'sections' });
  private readonly empty = create('p', { className: 'empty', role: 'status' });
  /** In the order in which they first had a row. */
  private readonly sections = new Map<string, Section>();
  private blocks = new WeakMap<Row, Block>();

  constructor(private readonly onView: (rows: readonly Row[]) => void) {}

  /** Lets the next `show` fill the blocks afresh. */
  forgetBlocks(): void {
    this.blocks = new WeakMap();
  }

  /** With `isSorted`, the sections take the order of the rows rather than staying where they are. */
  show(all: readonly PlacedRow[], query: string, isSorted: boolean): void {
    const isFound = searchFor(query);
    const hasManyRoots = all.some(({ place }) => place[0] !== all[0]!.place[0]);
    const groups = new Map<string, { place: readonly string[]; rows: Row[]; size: number }>();
    for (const { row, place } of all) {
      const key = place.join('\n');
      if (!groups.has(key)) groups.set(key, { place, rows: [], size: 0 });
      if (!this.sections.has(key)) this.sections.set(key, createSection());
      if (row.parameter.metadata.hidden) continue;
      const group = groups.get(key)!;
      group.size++;
      if (isFound(row.parameter, place)) group.rows.push(row);
    }
    const shown: Element[] = [];
    for (const key of this.sections.keys()) if (!groups.has(key)) this.sections.delete(key);
    for (const key of (isSorted ? groups : this.sections).keys()) {
      const section = this.sections.get(key)!;
      const { place, rows, size } = groups.get(key)!;
      if (!rows.length) continue;
      this.describe(section, place.slice(hasManyRoots ? 0 : 1, -1).join(' / '), place.at(-1)!, rows);
      this.fill(section, rows);
      // A long section tends to have long names, which need their room in the results of a search too.
      section.element.className = size > BLOCK_ROWS ? 'wide' : 'narrow';
      shown.push(section.element);
    }
    this.empty.textContent = query.trim() ? `No parameter matches “${query.trim()}”.` : 'There are no parameters yet.';
    setChildren(this.element, shown.length ? shown : [this.empty]);
  }

  /** `context` is the outer groups, which are shown small before the title. */
  private describe({ element, heading }: Section, context: string, title: string, rows: readonly Row[]): void {
    const colored = rows.find(({ parameter }) => safeColor(parameter));
    element.style.setProperty('--accent', colored?.parameter.metadata.color ?? null);
    const name = `${context} ${title}`.trim();
    if (element.ariaLabel === name) return;
    element.ariaLabel = name;
    heading.replaceChildren(...(context ? [create('span', { textContent: `${context} / ` })] : []), title);
  }

  private fill(section: Section, rows: readonly Row[]): void {
    // A row that was hidden or elsewhere meanwhile is placed anew.
    const blockOf = (row: Row): Block | undefined => {
      const block = this.blocks.get(row);
      return block?.section === section && block.element.parentNode && block.rows.includes(row) ? block : undefined;
    };
    let last = rows.map(blockOf).find(Boolean) ?? this.createBlock(section);
    const contents = new Map<Block, Row[]>([[last, []]]);
    for (const row of rows) {
      last = blockOf(row) ?? (contents.get(last)!.length < BLOCK_ROWS ? last : this.createBlock(section));
      this.blocks.set(row, last);
      if (!contents.has(last)) contents.set(last, []);
      contents.get(last)!.push(row);
    }
    for (const [block, members] of contents) {
      block.rows = members;
      block.element.style.setProperty('--rows', `${members.length}`);
      setChildren(
        block.element,
        members.flatMap(({ lead, element }) => (lead ? [lead, element] : element)),
      );
    }
    setChildren(
      section.body,
      Array.from(contents.keys(), ({ element }) => element),
    );
  }

  private createBlock(section: Section): Block {
    const block: Block = { section, element: create('div', { className: 'block' }), rows: [] };
    block.element.addEventListener('contentvisibilityautostatechange', (event) => {
      if (!(event as ContentVisibilityAutoStateChangeEvent).skipped) this.onView(block.rows);
    });
    return block;
  }
}
