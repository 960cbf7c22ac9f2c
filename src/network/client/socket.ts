// eslint-disable-next-line no-restricted-imports -- In a browser bundle this resolves to an empty stand-in.
import NodeSocket from 'ws';
import { MAX_FRAME_BYTES } from '../protocol/messages.js';

export interface SocketEvents {
  open(): void;
  message(data: unknown): void;
  /** Not called after `close` or `destroy`. */
  lost(reason: string): void;
}

export interface Socket {
  send(frame: string): void;
  /** Closes in good order, so that what was sent arrives. */
  close(): Promise<void>;
  destroy(): void;
}

const CLOSE_PATIENCE_MS = 1000;

/** A WebSocket from `ws` in Node, and the platform's own elsewhere. */
export function openSocket(url: URL, events: SocketEvents): Socket {
  const isNode = typeof NodeSocket.prototype?.terminate === 'function';
  const socket = (
    isNode ? new NodeSocket(url, { maxPayload: MAX_FRAME_BYTES, perMessageDeflate: false }) : new WebSocket(url)
  ) as NodeSocket;
  let reason = 'the connection was closed';
  socket.onopen = events.open;
  socket.onmessage = ({ data }): void => events.message(data);
  socket.onerror = ({ message, error }): void => void (reason = message || error?.code || 'the connection failed');
  socket.onclose = (): void => events.lost(reason);
  const destroy = (): void => {
    socket.onopen = socket.onmessage = socket.onclose = null;
    if (isNode) socket.terminate();
    else socket.close();
  };
  return {
    send: (frame) => socket.readyState === socket.OPEN && socket.send(frame),
    destroy,
    async close(): Promise<void> {
      let timer: ReturnType<typeof setTimeout> | undefined;
      if (socket.readyState === socket.OPEN) {
        socket.onmessage = null;
        await new Promise((resolve) => {
          timer = setTimeout((socket.onclose = resolve), CLOSE_PATIENCE_MS);
          socket.close(1000);
        });
      }
      clearTimeout(timer);
      destroy();
    },
  };
}
