// The parts of Web MIDI that are used, by shape, so that the browser's and jzz's both fit.
import { ParasyncError } from '../index.js';

/** What an input and an output have in common. */
export interface MidiPort {
  /** What the system calls the device. */
  readonly name?: string | null;
  /** `connected` or `disconnected`. */
  readonly state?: string;
}

/** Where messages go. */
export interface MidiOutput extends MidiPort {
  /** Sends one or more whole messages. */
  send(bytes: number[]): void;
}

/** What `navigator.requestMIDIAccess()` gives. */
export interface MidiAccess {
  /** The ports that messages come from. */
  readonly inputs: MidiPorts<MidiPort>;
  /** The ports that feedback goes to. */
  readonly outputs: MidiPorts<MidiOutput>;
}

/** A map of ports. */
export interface MidiPorts<Port> {
  /** Calls the function for each port. */
  forEach(visit: (port: Port) => void): void;
}

type EventType = 'midimessage' | 'statechange';
type Listener = (event: { readonly data?: ArrayLike<number> | null }) => void;
type Source = Partial<Record<'addEventListener' | 'removeEventListener', (type: string, listener: Listener) => void>> &
  Partial<Record<`on${EventType}`, Listener | null>> & { open?(): Promise<unknown> | undefined };

/** How soon it is noticed that the application has put its own handler in the place of ours. */
const HANDLER_CHECK_MS = 250;

const ownHandlers = new WeakSet<Listener>();
/** For each handler that has been stopped but may still be in a chain, the one that it passes events on to. */
const stopped = new WeakMap<Listener, Listener | null>();

/** Where there is only an `on…` property, ours calls the application's handler first, whenever that was set. */
function listenByProperty(source: Source, property: `on${EventType}`, listener: Listener): () => void {
  let installed: { handler: Listener; previous: Listener | null } | undefined;
  let lastEvent: unknown;
  let isListening = true;
  const install = (): void => {
    const previous = source[property] ?? null;
    const handler: Listener = (event) => {
      try {
        previous?.call(source, event);
      } finally {
        // A handler of the application's may pass the event on to an earlier one of ours.
        if (isListening && event !== lastEvent) listener((lastEvent = event));
      }
    };
    installed = { handler, previous };
    source[property] = handler;
    ownHandlers.add(handler);
  };
  const check = (): void => {
    const present = source[property];
    // jzz opens a port again, and then delivers everything twice, if its handler is set while it is still opening.
    const isOpening =
      property === 'onmidimessage' && present && (source as { connection?: string }).connection === 'closed';
    // Another of ours on top of this one passes events on, so only the application's calls for a new one.
    if (isListening && !isOpening && !(installed && ownHandlers.has(present!))) install();
  };
  check();
  if (!installed) setTimeout(check);
  const timer = setInterval(check, HANDLER_CHECK_MS);
  timer.unref?.();
  return (): void => {
    isListening = false;
    clearInterval(timer);
    if (installed) stopped.set(installed.handler, installed.previous);
    while (stopped.has(source[property]!)) source[property] = stopped.get(source[property]!);
  };
}

/** Hears a port's or an access's events beside the application's own handlers, until the returned function is called. */
export function listen(target: object, type: EventType, listener: Listener): () => void {
  const source = target as Source;
  if (!source.addEventListener) return listenByProperty(source, `on${type}`, listener);
  source.addEventListener(type, listener);
  return (): void => source.removeEventListener?.(type, listener);
}

/** Hears an input's messages. One that cannot be opened is reported. */
export function listenToInput(input: MidiPort, listener: Listener, report: (error: unknown) => void): () => void {
  const source = input as Source;
  const stop = listen(input, 'midimessage', listener);
  // Only the `onmidimessage` property is sure to open a port by itself.
  if (source.addEventListener)
    source.open?.()?.catch((cause) => {
      const problem = `The MIDI input ${JSON.stringify(nameOf(input))} cannot be opened. Is another program using it?`;
      report(new ParasyncError('UNREACHABLE', problem, { cause }));
    });
  return stop;
}

export function isConnected(port: MidiPort): boolean {
  return port.state !== 'disconnected';
}

export function nameOf(port: MidiPort): string {
  return port.name ?? '';
}
