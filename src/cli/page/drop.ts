import type { LoadedSet } from '../../adapters/build.js';
import { MAX_SOURCE_BYTES, TOO_LONG } from '../../adapters/decode.js';
import { Findings, locationOf } from '../../adapters/findings.js';
import { namespaceOf } from '../../adapters/slug.js';
import { messageOf } from '../../errors/error.js';
import { ParametersRegistry } from '../../registry/registry.js';
import type { PanelElement } from '../../ui/panel/panel.js';

/** Whatever else a .json file holds goes to the reader of presets, which names what is wrong with it. */
async function describesParameters(file: File): Promise<boolean> {
  const [{ builderOf }, { parseJson }] = await Promise.all([
    import('../../adapters/readers.js'),
    import('../../adapters/json.js'),
  ]);
  try {
    return file.size <= MAX_SOURCE_BYTES && !!builderOf(parseJson(await file.arrayBuffer(), new Findings(file.name)));
  } catch {
    return false;
  }
}

/** Loads the parameter files and presets that are dropped on the page. A parameter file stays within this tab. */
export function acceptDrops(registry: ParametersRegistry, panel: PanelElement): void {
  const dropped = new Map<string, { set: LoadedSet; button: HTMLElement }>();

  function remove(name: string): void {
    const { set, button } = dropped.get(name) ?? {};
    dropped.delete(name);
    if (set) panel.guests.delete(set.namespace);
    set?.dispose();
    button?.remove();
  }

  function add(name: string, set: LoadedSet): void {
    const button = Object.assign(document.createElement('button'), { slot: 'toolbar', textContent: `Remove ${name}` });
    button.onclick = (): void => {
      remove(name);
      panel.notify(`Removed ${name}.`);
    };
    dropped.set(name, { set, button });
    panel.guests.add(set.namespace);
    panel.append(button);
  }

  async function load(file: File): Promise<void> {
    const [, stem = '', extension] = /^(.*)\.(vstxml|toml|json)$/i.exec(file.name) ?? [];
    if (!extension) throw new Error(`${file.name}: drop a .vstxml, a .toml map, Faust's .json or a .json preset.`);
    const kind = extension.toLowerCase();
    if (kind === 'json' && !(await describesParameters(file))) return panel.loadPreset(file);
    if (file.size > MAX_SOURCE_BYTES) throw new Error(`${file.name}: ${TOO_LONG}`);
    // The parsers are fetched only once they are needed.
    const [{ READERS }, bytes] = await Promise.all([import('../../adapters/readers.js'), file.arrayBuffer()]);
    const read = READERS[`.${kind}` as keyof typeof READERS];
    let namespace = namespaceOf(stem, kind === 'json');
    // A file with a mistake must not cost its earlier version.
    read(new ParametersRegistry(), bytes, { namespace }, new Findings(file.name));
    remove(file.name);
    while (registry.list(`${namespace}/**`).length) namespace += '-copy';
    const set = read(registry, bytes, { namespace }, new Findings(file.name));
    add(file.name, set);
    const warnings = set.warnings.slice(0, 3).map((warning) => ` ${locationOf(warning)}: ${warning.message}`);
    panel.notify(`Loaded ${set.size} parameters from ${file.name}, in this tab only.${warnings.join('')}`);
  }

  window.addEventListener('dragover', (event) => event.dataTransfer?.types.includes('Files') && event.preventDefault());
  window.addEventListener('drop', (event) => {
    for (const file of event.dataTransfer?.files ?? []) {
      event.preventDefault();
      load(file).catch((error) => panel.notify(messageOf(error), 'alert'));
    }
  });
}
