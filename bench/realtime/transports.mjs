// Each transport has a main-thread end, which gives `data` for the audio end to start from.
import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { ParameterReader, ParameterWriter, RingBuffer } from 'ringbuf.js';
import { ParametersRegistry } from '../../dist/index.js';
import { RealtimeBridge } from '../../dist/realtime/index.js';
import { RealtimeParameters } from '../../dist/realtime/processor/index.js';

export const transports = {
  parasync: {
    main(size) {
      const definitions = Array.from({ length: size }, (_, i) => [`p${i}`, { type: 'number', min: 0, max: 1000 }]);
      const set = new ParametersRegistry().define('bench', Object.fromEntries(definitions));
      const parameters = [...set];
      return { data: new RealtimeBridge(set).handle, write: (index, value) => parameters[index].set(value) };
    },
    audio(handle) {
      const audio = new RealtimeParameters(handle);
      return { block: () => audio.processEvents(), read: (index) => audio.at(index).value };
    },
  },
  postMessage: {
    main() {
      const { port1, port2 } = new MessageChannel();
      return { data: port2, transferList: [port2], write: (index, value) => port1.postMessage({ index, value }) };
    },
    audio(port) {
      const values = new Float64Array(256);
      const take = ({ index, value }) => (values[index] = value);
      port.on('message', take);
      return {
        block() {
          for (let next; (next = receiveMessageOnPort(port));) take(next.message);
        },
        read: (index) => values[index],
      };
    },
  },
  'ringbuf.js': {
    main() {
      const data = RingBuffer.getStorageForCapacity(100_000, Uint8Array);
      const writer = new ParameterWriter(new RingBuffer(data, Uint8Array));
      return { data, write: (index, value) => writer.enqueue_change(index, value) };
    },
    audio(storage) {
      const reader = new ParameterReader(new RingBuffer(storage, Uint8Array));
      const values = new Float64Array(256);
      const change = { index: 0, value: 0 };
      return {
        block() {
          while (reader.dequeue_change(change)) values[change.index] = change.value;
        },
        read: (index) => values[index],
      };
    },
  },
};
