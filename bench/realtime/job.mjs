// Both ends run on one thread, in turns, so that each end's own cost can be timed.
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { ParameterReader, ParameterWriter, RingBuffer } from 'ringbuf.js';
import { ParametersRegistry } from '../../dist/index.js';
import { RealtimeBridge } from '../../dist/realtime/index.js';
import { RealtimeParameters } from '../../dist/realtime/processor/index.js';
import { median, time } from '../harness.mjs';

const [name, size] = process.argv.slice(2);
const CHANGES = 16;
// Reading the clock costs as much as a block does, so one reading covers this many bridges.
const LINKS = size > 1000 ? 1 : 32;

const transports = {
  parasync() {
    const definitions = Array.from({ length: size }, (_, i) => [`p${i}`, { type: 'number', min: 0, max: 1000 }]);
    const set = new ParametersRegistry().define('bench', Object.fromEntries(definitions));
    const parameters = [...set];
    const audio = new RealtimeParameters(new RealtimeBridge(set).handle);
    return {
      write: (index, value) => parameters[index].set(value),
      block: () => audio.processEvents(),
      read: (index) => audio.at(index).value,
    };
  },
  postMessage() {
    const { port1, port2 } = new MessageChannel();
    const values = new Float64Array(size);
    return {
      write: (index, value) => port1.postMessage({ index, value }),
      block() {
        for (let next; (next = receiveMessageOnPort(port2));) values[next.message.index] = next.message.value;
      },
      read: (index) => values[index],
    };
  },
  'ringbuf.js'() {
    const storage = RingBuffer.getStorageForCapacity(1024, Uint8Array);
    const writer = new ParameterWriter(new RingBuffer(storage, Uint8Array));
    const reader = new ParameterReader(new RingBuffer(storage, Uint8Array));
    const values = new Float64Array(size);
    const change = { index: 0, value: 0 };
    return {
      write: (index, value) => writer.enqueue_change(index, value),
      block() {
        while (reader.dequeue_change(change)) values[change.index] = change.value;
      },
      read: (index) => values[index],
    };
  },
};

const links = Array.from({ length: LINKS }, transports[name]);
const changes = Math.min(CHANGES, size);
const writes = [];
const blocks = [];
for (let round = 0; round < 1500; round++) {
  const value = (round % 100) + 0.5;
  const start = performance.now();
  for (const link of links) for (let i = 0; i < changes; i++) link.write(i, value);
  const written = performance.now();
  for (const link of links) link.block();
  blocks.push(((performance.now() - written) * 1e6) / LINKS);
  writes.push(((written - start) * 1e6) / LINKS / changes);
  if (links[0].read(changes - 1) !== value) throw new Error('a change was lost');
}
const idle = time(50_000, () => {
  for (let i = 0; i < 50_000; i++) links[0].block();
});
console.log(JSON.stringify({ write: median(writes.slice(500)), block: median(blocks.slice(500)), idle }));
process.exit();
