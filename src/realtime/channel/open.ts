import { fail } from '../../errors/error.js';
import type { RealtimeHandle, RealtimePort } from '../handle.js';
import type { Layout } from './page.js';
import { PortLink } from './port.js';
import { PageReader, PageWriter, type Sender } from './triple-buffer.js';

/** One side's two ends. */
export interface Channel {
  readonly sender: Sender;
  readonly reader: PageReader;
  close(): void;
}

export function openChannel(
  handle: RealtimeHandle,
  layout: Layout,
  side: 'main' | 'audio',
  port: RealtimePort | undefined,
): Channel {
  if (handle.memory) {
    const { toAudio, toMain } = handle.memory;
    const [outward, inward] = side === 'main' ? [toAudio, toMain] : [toMain, toAudio];
    return { sender: new PageWriter(outward, layout), reader: new PageReader(inward, layout), close(): void {} };
  }
  if (!port) {
    fail(
      'UNSUPPORTED',
      { path: 'realtime' },
      'memory cannot be shared here. Serve the page with "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp", or give both sides a port.',
    );
  }
  const link = new PortLink(port, handle.parasync, layout);
  return { sender: link, reader: link.reader, close: () => link.close() };
}
