import { loadFaustJson, type LoadedSet } from '../adapters/index.js';
import { ParametersRegistry, type Parameter } from '../index.js';
import {
  attach,
  byMirror,
  failure,
  fromFloat32,
  Health,
  readOptions,
  refuse,
  type AttachOptions,
  type PluginParameter,
} from './attachment.js';
import { OvertakenEchoes } from './faust-echoes.js';
import { FaustLink, type FaustNode } from './faust-link.js';
import { joinOffline } from './faust-offline.js';

function describe(
  node: FaustNode,
  link: FaustLink,
  isModulated: boolean,
  { path, spec, metadata, value: init }: Parameter,
): PluginParameter {
  const address = metadata.address as string;
  const isOutput = spec.role === 'output';
  const isSwitch = spec.type === 'boolean';
  // A worklet node reads its AudioParams, and a polyphonic one has none for an address that ends like a note's.
  const isReadable = (node as Partial<AudioWorkletNode>).parameters?.has(address) ?? true;
  const read = (): number => (isReadable ? node.getParamValue(address) : Number(init));
  const current = isOutput ? NaN : read();
  /** Whether a write or a report has come since, which a later reading must not undo. */
  let isKnown = isOutput;
  const send =
    spec.role === 'momentary' ? link.buttonWriter(address) : (value: number): void => link.write(address, value);
  let echoes: OvertakenEchoes | undefined;
  return {
    name: address,
    path: path.slice(path.indexOf('/') + 1),
    spec,
    metadata,
    value: Number.isFinite(current) ? (isSwitch ? current > 0 : fromFloat32(current)) : undefined,
    join:
      'render' in node && !isOutput && !isModulated
        ? (parameter, isChanged): void => joinOffline(node, link, address, parameter, isChanged)
        : byMirror({
            write(value): void {
              isKnown = true;
              echoes?.noteWrite(Number(value));
              send(Number(value));
            },
            subscribe(listener): () => void {
              const deliver = isSwitch ? (value: number): void => listener(value > 0) : listener;
              if ('port' in node && !isOutput) echoes = new OvertakenEchoes(link.clock, current, deliver);
              const stop = link.listen(isOutput, address, (value) => {
                isKnown = true;
                if (echoes) echoes.hear(value);
                else deliver(value);
              });
              const catchUp = (): void => {
                const value = isKnown ? current : read();
                if (Number.isFinite(value) && value !== current) deliver(fromFloat32(value));
              };
              link.onceRendered.add(catchUp);
              return (): void => {
                link.onceRendered.delete(catchUp);
                echoes?.stop();
                stop();
              };
            },
          }),
  };
}

/**
 * Makes a set of a running Faust program's inputs and meters, starting from their current values, and keeps the two
 * in step until the set is disposed.
 */
export function attachFaust(registry: ParametersRegistry, node: FaustNode, options: AttachOptions): LoadedSet {
  const { namespace, timeoutMs } = readOptions(registry, 'attachFaust', options);
  if (typeof node?.getUI !== 'function' || typeof node.setInputParamHandler !== 'function')
    refuse('node', 'a faustwasm node or offline processor, with getUI and setInputParamHandler');
  const link = new FaustLink(registry.clock, node, new Health(registry, namespace), timeoutMs);
  const ask = <Reply>(question: () => Reply): Reply => {
    try {
      return question();
    } catch (error) {
      throw failure('UNREACHABLE', namespace, 'cannot be read', error);
    }
  };
  const described = loadFaustJson(new ParametersRegistry(), { ui: ask(() => node.getUI()) }, { namespace: 'faust' });
  const parameters = ask(() =>
    [...described].map((parameter) => describe(node, link, !!options.modulation, parameter)),
  );
  return attach(registry, options, parameters, [...described.warnings], () => link.connect());
}
