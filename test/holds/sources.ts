// Everything that can press or drag a parameter, each behind the same four calls, and each with a knob of its own.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { hold, mirror } from '../../src/index.js';
import { MackieSurface, MidiMap } from '../../src/midi/index.js';
import { startOsc } from '../../src/osc/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { bindDrag } from '../../src/ui/bind-drag.js';
import { browserLikeAccess, cc, note } from '../midi/support.js';
import { message } from '../osc/support.js';
import { number } from '../support/helpers.js';

export interface Source {
  knob: any;
  /** Puts a button down. */
  press?(): unknown;
  /** Takes hold of a range, and moves it. */
  drag?(): unknown;
  /** Lets go of either. */
  release(wasPress: boolean): unknown;
  close(): unknown;
  /** It has a value and no finger, so it cannot press a button that is down already. */
  isValueOnly?: boolean;
  /** Carries what is on its way, and gives the parameters that the far side has. */
  exchange?(): any[];
}

/** As much of an element as `bindDrag` touches. test/ui has the same controls under a real mouse and keyboard. */
function draggable(knob) {
  const ownerDocument = new EventTarget();
  const nothing = () => null;
  const element: any = Object.assign(new EventTarget(), {
    ...Object.fromEntries(
      ['getAttribute', 'hasAttribute', 'setAttribute', 'removeAttribute', 'closest', 'contains', 'focus'].map(
        (name) => [name, nothing],
      ),
    ),
    nodeType: 1,
    isConnected: true,
    ownerDocument,
    style: { setProperty: nothing, getPropertyValue: nothing },
    getRootNode: () => ({ activeElement: element }),
    getBoundingClientRect: () => ({ width: 20, height: 200 }),
  });
  const send = (target, type, fields) => target.dispatchEvent(Object.assign(new Event(type), fields));
  return { element, ownerDocument, send, close: bindDrag(element, knob) };
}

function midiControl(registry, knob, type) {
  const { access, plugIn } = browserLikeAccess();
  const map = new MidiMap(registry, access);
  const { play } = plugIn();
  map.add({ path: knob.path, type, number: 20 });
  return { play, close: () => map.dispose() };
}

export const SOURCES: Record<string, (rig: any, knob: any) => Source | Promise<Source>> = {
  pointer(_, knob) {
    const { element, ownerDocument, send, close } = draggable(knob);
    const press = () => send(element, 'pointerdown', { button: 0, clientX: 0, clientY: 0 });
    const drag = () => (press(), send(ownerDocument, 'pointermove', { clientX: 0, clientY: 20 }));
    return { knob, press, drag, release: () => send(ownerDocument, 'pointerup', {}), close };
  },
  keys(_, knob) {
    const { element, send, close } = draggable(knob);
    const key = (type, key) => send(element, type, { key });
    const release = () => (key('keyup', 'ArrowUp'), key('keydown', 'Escape'));
    return { knob, press: () => key('keydown', 'ArrowUp'), drag: () => key('keydown', 'ArrowDown'), release, close };
  },
  note({ registry }, knob) {
    const { play, close } = midiControl(registry, knob, 'note');
    return { knob, press: () => play(note(20, 100)), release: () => play(note(20, 0)), close };
  },
  cc({ registry }, knob) {
    const { play, close } = midiControl(registry, knob, 'cc');
    return {
      knob,
      press: () => play(cc(20, 127)),
      drag: () => play(cc(20, 90)),
      release: (wasPress) => wasPress && play(cc(20, 0)),
      close,
    };
  },
  mackie({ targets }) {
    const desk = browserLikeAccess().plugIn();
    const surface = new MackieSurface(targets, desk);
    const touch = (position) => () => desk.play(note(0x68, 127), [0xe0, 0, position]);
    return {
      knob: surface.bank.slots.at(0),
      press: touch(127),
      drag: touch(90),
      release: () => desk.play(note(0x68, 0)),
      close: () => surface.dispose(),
    };
  },
  async osc({ registry }, knob) {
    const mark = registry.create(knob.path, 'mark', number({ max: 1e6 }));
    const [server, socket] = [await startOsc(registry, { port: 0 }), createSocket('udp4')];
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    const send = (...packets) =>
      new Promise((resolve) => {
        const stop = mark.onChange(() => resolve(stop()));
        for (const packet of [...packets, message(`/${mark.path}`, mark.value + 1)])
          socket.send(packet, server.port, '127.0.0.1');
      });
    const [address, touch] = [`/${knob.path}`, `/${knob.path}/z`];
    return {
      knob,
      press: () => send(message(address, 1)),
      drag: () => send(message(touch, 1), message(address, 70)),
      release: (wasPress) => send(message(wasPress ? address : touch, 0)),
      close: () => (socket.close(), server.close()),
    };
  },
  client({ simulation }, knob) {
    const client = simulation.addClient();
    let grip;
    const write = (position) => () => (grip = hold(client.registry.get(knob.path))).setNormalized(position);
    const exchange = () => (simulation.settle(), client.registry.list());
    return {
      knob,
      press: write(1),
      drag: write(0.7),
      release: () => grip.end(),
      close: () => (client.drop(), grip?.end()),
      exchange,
    };
  },
  mirror(_, knob) {
    let announce;
    let isDown = false;
    // An outside button that is told to go up has no release left to announce.
    const write = (value) => ((isDown &&= value !== false), announce(value));
    const close = mirror(knob, { write, subscribe: (listener) => void (announce = listener) });
    return {
      knob,
      isValueOnly: true,
      press: () => announce((isDown = true)),
      release: () => isDown && announce((isDown = false)),
      close,
    };
  },
  audio({ registry }, knob) {
    const bridge = new RealtimeBridge(registry.select(knob.namespace));
    const audio = new RealtimeParameters(bridge.handle);
    const slot = audio.get(knob.id);
    /** The audio side keeps the position that it had when the bridge ended, which is a press only of a momentary. */
    let lastSpec;
    const exchange = () => {
      for (let block = 0; block < 4; block++) {
        bridge.poll();
        audio.processEvents();
      }
      return [{ path: 'the audio side', spec: lastSpec ?? knob.spec, value: slot.value, gestures: [] }];
    };
    return {
      knob,
      isValueOnly: true,
      press: () => slot.set(true),
      release: () => slot.set(false),
      close: () => ((lastSpec = knob.spec), bridge.dispose()),
      exchange,
    };
  },
};
