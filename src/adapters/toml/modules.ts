import { notOneOf, show, showList, suggest } from '../../errors/wording.js';
import { MAX_PARAMETERS } from '../limits.js';
import { DisplayReader } from './displays.js';
import { readParameter, type MapParameter } from './parameter.js';
import type { Table } from './table.js';

const MATCHING_MODES = ['ModuleName', 'ParameterNames'] as const;

export interface MapModule {
  readonly table: Table;
  readonly name: string | undefined;
  readonly matchingMode: (typeof MATCHING_MODES)[number] | undefined;
  readonly parameters: readonly MapParameter[];
}

const PLUGIN_KEYS = [
  ...['name', 'module', 'formattingProfiles', 'unitConversions', 'hideSubmodules', 'ignoreIfRegexPattern'],
  ...['parameterNameRegexPattern', 'parameterNameCaptureGroup', 'moduleNameCaptureGroup', 'moduleInstanceCaptureGroup'],
];

export function pluginsIn(root: Table): Table[] {
  const plugins = Array.from(root.expectKeys(['plugin']).tables('plugin'), (plugin) => {
    root.size.add('part');
    return plugin;
  });
  return plugins.length ? plugins : root.findings.stop('there is no [plugin] table.', root.findings.text.search(/\S/));
}

export function choosePlugin(root: Table, wanted: string | undefined): Table {
  const plugins = pluginsIn(root);
  const names = plugins.map((plugin) => plugin.string('name') ?? '');
  if (wanted === undefined && plugins.length === 1) return plugins[0]!;
  const chosen =
    plugins[names.indexOf(wanted!)] ?? plugins[names.findIndex((name) => name.toLowerCase() === wanted?.toLowerCase())];
  if (chosen) return chosen;
  const problem =
    wanted === undefined ? 'choose one of its maps with the plugin option' : `it has no map named ${show(wanted)}`;
  return root.findings.stop(
    `the file maps ${showList(names.map(show))}: ${problem}.${suggest(wanted, names)}`,
    plugins[0]!.place(),
  );
}

/** `sources` is filled with the table that each parameter was read from. */
export function readModules(plugin: Table, sources: Map<MapParameter, Table>): MapModule[] {
  plugin.expectKeys(PLUGIN_KEYS);
  const reader = new DisplayReader(plugin);
  const hideSubmodules = plugin.boolean('hideSubmodules');
  let count = 0;
  return Array.from(plugin.tables('module'), (table) => {
    plugin.size.add('part');
    table.expectKeys(['name', 'submodule', 'parameter', 'matchingMode', 'nameMatching']);
    const name = table.string('name');
    const mode = table.string('matchingMode');
    const matchingMode = MATCHING_MODES.find((known) => known.toLowerCase() === mode?.toLowerCase());
    if (mode && !matchingMode) table.error('matchingMode', notOneOf(mode, MATCHING_MODES));
    const parameters: MapParameter[] = [];
    const read = (holder: Table, submodule?: string): void => {
      // A matched module's group is named for each instance.
      const groups = [matchingMode ? undefined : name, hideSubmodules ? undefined : submodule].filter(
        (group) => group !== undefined,
      );
      for (const source of holder.tables('parameter')) {
        if (++count > MAX_PARAMETERS) plugin.findings.exceed(MAX_PARAMETERS, 'parameters', source.place());
        plugin.size.add('part');
        const parameter = readParameter(source, groups, reader);
        if (!parameter) continue;
        sources.set(parameter, source);
        parameters.push(parameter);
      }
    };
    read(table);
    for (const holder of table.tables('submodule'))
      read(holder.expectKeys(['name', 'parameter']), holder.string('name'));
    return { table, name, matchingMode, parameters };
  });
}
