import { fail } from '../../errors/error.js';
import type { RealtimeHandle, RealtimePort } from '../handle.js';
import type { Layout } from './page.js';
import type { PortLink } from './port.js';
import { PageReader, PageWriter, type Sender } from './triple-buffer.js';

/** One side's two ends. */
export interface Channel<Link> {
  readonly sender: Sender;
  readonly reader: PageReader;
  /** Absent where memory is shared. */
  readonly link?: Link;
}

export function openChannel<Link extends PortLink>(
  handle: RealtimeHandle,
  layout: Layout,
  side: 'main' | 'audio',
  port: RealtimePort | undefined,
  createLink: (port: RealtimePort) => Link,
): Channel<Link> {
  if (handle.memory) {
    const { toAudio, toMain } = handle.memory;
    const [outward, inward] = side === 'main' ? [toAudio, toMain] : [toMain, toAudio];
    return { sender: new PageWriter(outward, layout), reader: new PageReader(inward, layout) };
  }
  if (!port) {
    fail(
      'UNSUPPORTED',
      { path: 'realtime' },
      'memory cannot be shared here. Serve the page with "Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp", or give both sides a port.',
    );
  }
  const link = createLink(port);
  return { sender: link, reader: link.reader, link };
}
