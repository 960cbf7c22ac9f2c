import type { LoadedSet } from '../adapters/build.js';
import { slug } from '../adapters/slug.js';
import { attachArdour } from '../ardour/index.js';
import { nameKey } from '../ardour/maps.js';
import { ParasyncError } from '../errors/error.js';
import { show, showList } from '../errors/wording.js';
import type { SetEntry } from '../registry/entries.js';
import { ParametersRegistry } from '../registry/registry.js';
import type { Parameter } from '../synapse/index.js';
import { complainOf } from './terminal.js';

const entryOf = ({ spec, metadata, value }: Parameter, index: number, path: string): SetEntry => ({
  index,
  path,
  spec,
  metadata,
  value,
});

/** The first instance of a plug-in, by the plug-in's own indices, as a map would describe it. */
function pluginEntries(members: readonly Parameter[], name: string): SetEntry[] {
  const ports = members.filter(({ metadata }) => metadata.pluginIndex !== undefined);
  const nameOf = ({ metadata }: Parameter): string => metadata.group![1]!;
  const first = ports.find((port) => nameKey(nameOf(port)) === nameKey(name));
  if (!first) {
    const names = [...new Set(ports.map(nameOf))].map(show);
    const others = names.length ? `It has ${showList(names)}.` : 'It has no plug-in with parameters.';
    throw new ParasyncError('NOT_FOUND', `Ardour's session has no plug-in named ${show(name)}. ${others}`);
  }
  return ports
    .filter(({ namespace }) => namespace === first.namespace)
    .map((port) => ({
      ...entryOf(port, port.metadata.pluginIndex as number, port.id),
      metadata: { label: port.metadata.label },
    }));
}

/** A copy of what a running Ardour has now, or of one of its plug-ins. */
export async function readArdour(url: string | true, plugin: string | undefined): Promise<LoadedSet> {
  const daw = await attachArdour(new ParametersRegistry({ onError: complainOf }), {
    url: url === true ? undefined : url,
  });
  try {
    const members = [...daw.set];
    const { namespace } = daw.set;
    const entries =
      plugin === undefined
        ? members.map((member, index) => entryOf(member, index, member.path.slice(namespace.length + 1)))
        : pluginEntries(members, plugin);
    const set = new ParametersRegistry().defineIndexed(slug(plugin ?? '') || namespace, entries);
    return Object.assign(set, { warnings: daw.warnings });
  } finally {
    await daw.close();
  }
}
