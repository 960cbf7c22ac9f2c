import { isPlainObject } from '../../data/json.js';
import { show } from '../../errors/wording.js';
import { segmentOf } from '../control.js';
import type { Described } from '../description.js';
import type { Findings } from '../findings.js';
import { MAX_LEVELS, MAX_MENU_CHARACTERS, MAX_PARAMETERS } from '../limits.js';
import { labelOf, metaOf, midiOf, WIDGETS, type Item } from './widget.js';

/** What a group hands down to its items. */
interface Surroundings {
  readonly level: number;
  readonly groups: readonly string[];
  readonly isHidden?: boolean;
  readonly isVoice?: boolean;
  /** Whether a group here is a program's outermost one, which is in no name. */
  readonly isAtRoot: boolean;
}

/** Each note sets these in its own voice, so they are no controls of a polyphonic instrument. */
const SET_BY_NOTES = /\/(freq|key|gain|vel|velocity|gate)$/;

const itemsOf = (item: unknown): unknown[] => (isPlainObject(item) && Array.isArray(item.items) ? item.items : []);

/** The voices and the effect inside the groups that faustwasm puts around a polyphonic program, and in no address. */
function polyphonicParts(ui: readonly unknown[]): unknown[] | undefined {
  const names = [ui[0], ...itemsOf(ui[0]).slice(0, 3)].map((item) => isPlainObject(item) && labelOf(item)).join();
  if (ui.length > 1 || (names !== 'Polyphonic,Voices' && names !== 'Sequencer,Instrument,Effect')) return undefined;
  return itemsOf(ui[0]);
}

/** The widgets of a `ui` tree, indexed in its order. */
export function describeTree(ui: readonly unknown[], findings: Findings): Described[] {
  const described: Described[] = [];
  const addresses = new Set<string>();
  /** Where the last address that was looked for stands in the text. They are looked for in the file's order. */
  let cursor = 0;
  let isLost = false;
  let styleLength = 0;

  function readItems(items: readonly unknown[], around: Surroundings): void {
    if (around.level > MAX_LEVELS) findings.exceed(MAX_LEVELS, 'levels of groups');
    for (const item of items) {
      if (!isPlainObject(item)) findings.error(`an item is ${show(item)}, but must be an object.`, placeOf(undefined));
      else if (/^[htv]group$/.test(typeof item.type === 'string' ? item.type : '')) readGroup(item, around);
      else if (item.type !== 'soundfile') readWidget(item, around);
    }
  }

  function readGroup(item: Item, around: Surroundings): void {
    const label = labelOf(item);
    if (!Array.isArray(item.items))
      findings.error(`the group ${show(label)} has no list of "items".`, placeOf(item.label));
    readItems(itemsOf(item), {
      ...around,
      level: around.level + (around.isAtRoot ? 0 : 1),
      groups: label && !around.isAtRoot ? [...around.groups, label] : around.groups,
      isHidden: around.isHidden || metaOf(item).get('hidden') === '1',
      isAtRoot: false,
    });
  }

  function readWidget(item: Item, around: Surroundings): void {
    const { address } = item;
    const read = WIDGETS.get(item.type);
    const place = placeOf(address ?? item.label);
    const warn = (problem: string): void => findings.warn(`${show(address ?? item.label)} ${problem}`, place);
    if (!read) return warn(`has the unknown type ${show(item.type)}, and was left out.`);
    if (typeof address !== 'string') return findings.error(`${show(labelOf(item))} has no "address".`, place);
    if (described.length >= MAX_PARAMETERS) findings.exceed(MAX_PARAMETERS, 'parameters');
    if (addresses.size === addresses.add(address).size)
      warn('is the address of two controls, which the program cannot tell apart.');
    const segments = address.split('/', MAX_LEVELS + 8).filter(Boolean);
    const meta = metaOf(item);
    if ((styleLength += meta.get('style')?.length ?? 0) > MAX_MENU_CHARACTERS)
      findings.exceed(MAX_MENU_CHARACTERS, 'characters in its styles and menus');
    described.push({
      index: described.length,
      path: (segments.length > 1 ? segments.slice(1) : segments).map(segmentOf).join('/') || undefined,
      groups: around.groups,
      name: labelOf(item) || around.groups.at(-1),
      unit: meta.get('unit'),
      hidden: around.isHidden || meta.get('hidden') === '1' || (around.isVoice && SET_BY_NOTES.test(address)),
      metadata: { address, description: meta.get('tooltip'), ...midiOf(item) },
      ...read(item, meta, warn),
    });
  }

  /** JSON.parse keeps no places, so a name is searched for. One miss ends that, or each would read the whole text. */
  function placeOf(name: unknown): () => number | undefined {
    return () => {
      if (!findings.text) return undefined;
      const at = isLost || typeof name !== 'string' ? -1 : findings.text.indexOf(`"${name}"`, cursor);
      if (at >= 0) cursor = at;
      else if (typeof name === 'string') isLost = true;
      return cursor;
    };
  }

  const parts = polyphonicParts(ui);
  if (!parts) readItems(ui, { level: 0, groups: [], isAtRoot: true });
  parts?.forEach((part, i) => {
    const groups = parts.length > 1 ? [labelOf(part as Item)] : [];
    readItems(itemsOf(part), { level: 0, groups, isAtRoot: true, isVoice: i === 0 });
  });
  return described;
}
