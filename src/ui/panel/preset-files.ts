import { isRegistry, membersOf, type Scope } from '../../registry/scope.js';
import { applyPreset, type PresetReport } from '../../state/apply.js';
import { capturePreset, readPreset, type Preset } from '../../state/preset.js';
import type { Notice } from './notice.js';
import { describeReport, findMove, fittingPaths, moved } from './preset-fit.js';

function only(preset: Preset, isWanted: (path: string) => boolean): Preset {
  const filter = <Item>(byPath: Readonly<Record<string, Item>>): Record<string, Item> =>
    Object.fromEntries(Object.entries(byPath).filter(([path]) => isWanted(path)));
  return { ...preset, values: filter(preset.values), ...(preset.specs && { specs: filter(preset.specs) }) };
}

/** Saves and loads the presets of a scope. */
export class PresetFiles {
  constructor(
    private readonly scope: Scope,
    /** Root namespaces that are instruments of their own. A preset that has nothing for one leaves it alone. */
    private readonly guests: ReadonlySet<string>,
    /** Takes the place of `applyPreset`, to fade. */
    private readonly fade?: (preset: Preset) => PresetReport,
  ) {}

  /** Guests are left out, unless there is nothing else. */
  download(name: string): void {
    const whole = capturePreset(this.scope, { name });
    const own = only(whole, (path) => !this.guestOf(path));
    const text = `${JSON.stringify(Object.keys(own.values).length ? own : whole, null, 2)}\n`;
    const href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
    Object.assign(document.createElement('a'), { href, download: `${name}.preset.json` }).click();
    URL.revokeObjectURL(href);
  }

  /** Applies a preset file if any of it fits, and says how it went. */
  async open(file: File): Promise<Notice> {
    const warnings: string[] = [];
    const preset = readPreset(await file.arrayBuffer(), (message) => warnings.push(`Warning: ${message}`));
    const loaded = [`Loaded ${file.name}.`, ...warnings];
    const members = membersOf(this.scope);
    const touched = new Set(fittingPaths(preset, members).map((path) => this.guestOf(path)));
    if (touched.size) return this.apply(preset, (path) => !touched.has(this.guestOf(path)), loaded);
    const [first] = Object.keys(preset.values);
    const namesake = members.keys.find((key) => Object.hasOwn(preset.values, key));
    const why = namesake
      ? `No parameter here takes the value that it has, as for ${namesake}.`
      : first === undefined
        ? 'It has no values.'
        : `None of its parameters, such as ${first}, is in this instrument.`;
    const message = `${file.name} does not fit, so nothing has changed. ${why}`;
    const move = findMove(preset, members);
    if (!move) return { message, kind: 'alert' };
    const target = move.to.slice(0, -1) || (isRegistry(this.scope) ? 'these parameters' : this.scope.namespace);
    const act = (): Notice => this.apply(moved(preset, move), (path) => !path.startsWith(move.to), loaded);
    const offer = { label: `Apply to ${target}`, act };
    return {
      message: `${file.name} has its values under another name, so nothing has changed yet.`,
      kind: 'alert',
      offer,
    };
  }

  private guestOf(path: string): string {
    const [root = ''] = path.split('/', 1);
    return this.guests.has(root) ? root : '';
  }

  private apply(preset: Preset, isSpared: (path: string) => boolean, opening: readonly string[]): Notice {
    const { values, specs } = only(capturePreset(this.scope), isSpared);
    const whole = { ...preset, values: { ...preset.values, ...values }, specs: { ...preset.specs, ...specs } };
    const report = this.fade?.(whole) ?? applyPreset(this.scope, whole);
    return { message: [...opening, ...describeReport(report)].join(' '), kind: 'status' };
  }
}
