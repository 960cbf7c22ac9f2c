import { ManualClock } from '../../src/index.js';
import { RealtimeBridge } from '../../src/realtime/index.js';
import { RealtimeParameters } from '../../src/realtime/processor/index.js';
import { Timeline } from '../../src/time/index.js';
import { setUp } from '../support/helpers.js';

export const TRANSPORTS = ['shared memory', 'messages'] as const;

export function withoutSharedMemory(action) {
  const { SharedArrayBuffer } = globalThis;
  delete (globalThis as any).SharedArrayBuffer;
  try {
    return action();
  } finally {
    Object.assign(globalThis, { SharedArrayBuffer });
  }
}

/** Two ports whose messages arrive when `deliver` is called. */
function portPair() {
  const queue: (() => void)[] = [];
  const listeners: any[][] = [[], []];
  const [near, far] = [0, 1].map((side) => ({
    postMessage(message) {
      const data = structuredClone(message);
      queue.push(() => listeners[1 - side].forEach((listener) => listener({ data })));
    },
    addEventListener: (_, listener) => void listeners[side].push(listener),
    removeEventListener() {},
  }));
  const deliver = () => {
    while (queue.length) queue.shift()!();
  };
  return { near, far, deliver };
}

const bridges: RealtimeBridge[] = [];

export function disposeRigs() {
  for (const bridge of bridges.splice(0)) bridge.dispose();
}

/** A bridge at 1,000 samples a second, whose two sides a test moves on by itself. */
export function timedRig(
  definitions,
  { transport = 'shared memory', prepare = undefined as any, ...options }: any = {},
) {
  const clock = new ManualClock();
  const { registry, errors } = setUp(clock);
  const set: any = typeof definitions === 'function' ? definitions(registry) : registry.define('s', definitions);
  const timeline = new Timeline({ clock });
  prepare?.(set, timeline, clock);
  const { near, far, deliver } = portPair();
  const create = () => new RealtimeBridge(set, { clock, port: near, maxEntries: 2000, ...options });
  const bridge: RealtimeBridge = transport === 'messages' ? withoutSharedMemory(create) : create();
  bridges.push(bridge);
  const audio: any = new RealtimeParameters(bridge.handle, { sampleRate: 1000, port: far });
  const rig = {
    clock,
    registry,
    errors,
    set,
    timeline,
    bridge,
    audio,
    deliver,
    frame: 0,
    block(length = 10) {
      deliver();
      audio.processEvents(rig.frame, length);
      rig.frame += length;
      deliver();
    },
    /** The samples of a parameter or a smoother. The main thread keeps up unless it is blocked. */
    render(source, count, { size = 10, isBlocked = false } = {}): number[] {
      const samples = new Float64Array(count);
      for (let i = 0; i < count; i += size) {
        const part = samples.subarray(i, i + size);
        rig.block(part.length);
        (typeof source === 'string' ? audio.get(source) : source).fill(part);
        if (!isBlocked) clock.advance(Math.max(0, rig.frame / 1000 - clock.now()));
      }
      return [...samples];
    },
    /** Each event of a parameter, as its value and its offset. */
    eventsOf(name) {
      const events: any[] = [];
      audio
        .get(name)
        .onEvent((value, offset) =>
          events.push([value instanceof Uint8Array ? [...value] : value, rig.frame + offset]),
        );
      return events;
    },
  };
  return rig;
}
