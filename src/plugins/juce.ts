import type { LoadedSet, Warning } from '../adapters/index.js';
import { ParasyncError, type ParametersRegistry, type ParameterValue } from '../index.js';
import {
  attach,
  byMirror,
  failure,
  Health,
  readOptions,
  refuse,
  type AttachOptions,
  type PluginParameter,
} from './attachment.js';
import { findRelays, type Relay } from './juce-relays.js';
import { inGestures, RoundedEchoes, withReachableEnd } from './juce-slider.js';
import { choiceShape, isNumber, rangeShape, textIn, toggleShape, type Shape } from './shapes.js';

/** How the relays of a JUCE WebView are attached. */
export interface JuceOptions extends AttachOptions {
  /** The defaults, which JUCE does not send, by relay name: a number in the slider's unit, a boolean, or a choice. */
  readonly defaults?: Readonly<Record<string, number | boolean | string>>;
}

/** A default may be a choice's index too. */
function checkDefault({ kind, name, properties: { choices } }: Relay, given: unknown): void {
  const names = Array.isArray(choices) ? choices : [];
  const [isRight, rule] =
    kind === 'toggle'
      ? [typeof given === 'boolean', 'true or false']
      : [isNumber(given) || names.includes(given), names.length ? `one of ${names.join(', ')}` : 'a number'];
  if (given !== undefined && !isRight) refuse(`defaults.${name}`, rule);
}

const skewOf = ({ properties: { skew } }: Relay): number => (isNumber(skew) && skew > 0 ? skew : 1);

/** Without a default from the app or from JUCE, the value at the start serves. */
function shapeOf(relay: Relay, given: ParameterValue, warn: (problem: string) => void): Shape {
  const { kind, properties, value } = relay;
  const { start: min, end: max, interval: step, choices, defaultValue } = properties;
  const position = isNumber(defaultValue) ? defaultValue : undefined;
  if (kind === 'toggle') return toggleShape(Number(given ?? position ?? value));
  if (kind === 'slider') {
    const power = 1 / skewOf(relay);
    const sent = position === undefined ? value : Number(min) + (Number(max) - Number(min)) * position ** power;
    const initial = given ?? sent;
    return withReachableEnd(rangeShape({ min, max, step, power, initial }, warn), initial, skewOf(relay));
  }
  if (!Array.isArray(choices) || !choices.length) {
    warn('is a combo box without choices, and shows its position.');
    return rangeShape({ min: 0, max: 1, step: 0, power: 1, initial: given ?? position ?? value }, warn);
  }
  // A combo box's value travels as a position.
  const last = choices.length - 1;
  const index = typeof given === 'string' ? choices.indexOf(given) : Number(given ?? (position ?? value!) * last);
  const shape = choiceShape(choices, index, warn);
  return {
    ...shape,
    toNumber: (choice) => shape.toNumber(choice) / (last || 1),
    fromNumber: (number) => shape.fromNumber(number * last),
  };
}

function describe(relay: Relay, given: ParameterValue, health: Health, warnings: Warning[]): PluginParameter {
  const { kind, name, properties } = relay;
  checkDefault(relay, given);
  const shape = shapeOf(relay, given, (problem) => warnings.push({ message: `${JSON.stringify(name)} ${problem}` }));
  const send = (eventType: string, value?: ParameterValue): void => health.attempt(() => relay.send(eventType, value));
  const { start, interval } = properties;
  const isSlider = kind === 'slider';
  const echoes = isSlider ? new RoundedEchoes(Number(start), skewOf(relay), Number(interval)) : undefined;
  const write = (value: ParameterValue): void => {
    echoes?.noteWrite(value as number);
    send('valueChanged', kind === 'toggle' ? value : shape.toNumber(value));
  };
  return {
    name,
    spec: shape.spec,
    metadata: {
      label: textIn(properties.name),
      unit: textIn(properties.label),
      format: shape.format,
      look: shape.look,
    },
    value: shape.fromNumber(relay.value!),
    join: byMirror({
      ...(isSlider ? inGestures(send, write) : { write }),
      subscribe(listener): () => void {
        relay.onValue = (number): void => listener(shape.fromNumber(echoes?.meaningOf(number) ?? number));
        return () => (relay.onValue = undefined);
      },
    }),
  };
}

/** JUCE drops its events while the view is hidden, so the values are asked for again when it shows. */
function refreshWhenShown(relays: readonly Relay[], health: Health): () => void {
  const refresh = (): void => {
    if (!document.hidden) for (const relay of relays) health.attempt(() => relay.requestUpdate());
  };
  globalThis.document?.addEventListener('visibilitychange', refresh);
  return () => globalThis.document?.removeEventListener('visibilitychange', refresh);
}

/**
 * Makes a set of the sliders, toggles and combo boxes that a JUCE 8 WebView relays, starting from their current values,
 * and keeps the two in step until the set is disposed.
 */
export async function attachJuce(registry: ParametersRegistry, options: JuceOptions): Promise<LoadedSet> {
  const { namespace, timeoutMs } = readOptions(registry, 'attachJuce', options, 'defaults');
  const { defaults = {} } = options;
  if (typeof defaults !== 'object' || !defaults) refuse('defaults', 'an object');
  const relays = findRelays();
  const given = new Map(Object.entries(defaults));
  const names = new Set(relays.map(({ name }) => name));
  const stray = [...given.keys()].find((name) => !names.has(name));
  if (stray !== undefined)
    throw new ParasyncError('NOT_FOUND', `defaults.${stray}: there is no such relay, only ${[...names].join(', ')}.`);
  const close = (): void => relays.forEach((relay) => relay.close());
  try {
    await Promise.all(relays.map((relay) => relay.open(registry.clock, timeoutMs))).catch((error) => {
      throw failure('UNREACHABLE', namespace, 'cannot be read', error);
    });
    const ready = relays.filter(({ isReady }) => isReady);
    if (relays.length && !ready.length)
      throw failure('UNREACHABLE', namespace, `gave no answer within ${timeoutMs} ms`);
    const warnings = relays
      .filter(({ isReady }) => !isReady)
      .map(({ name }) => ({
        message: `${JSON.stringify(name)} did not answer, and was left out. Has it an attachment?`,
      }));
    const health = new Health(registry, namespace);
    const order = ({ properties: { parameterIndex } }: Relay): number =>
      isNumber(parameterIndex) && parameterIndex >= 0 ? parameterIndex : Number.MAX_SAFE_INTEGER;
    ready.sort((a, b) => order(a) - order(b));
    const described = ready.map((relay) => describe(relay, given.get(relay.name), health, warnings));
    return attach(registry, options, described, warnings, () => {
      const stopRefreshing = refreshWhenShown(ready, health);
      return (): void => {
        stopRefreshing();
        close();
      };
    });
  } catch (error) {
    close();
    throw error;
  }
}
