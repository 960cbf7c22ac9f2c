// In a browser bundle this resolves to an empty stand-in.
import NodeSocket from 'ws';

/** Ardour's own frames have a kilobyte at most. */
const MAX_FRAME_BYTES = 65_536;

export interface SocketEvents {
  message(data: unknown): void;
  tooLarge(): void;
  lost(reason: string): void;
}

export interface Socket {
  send(frame: string): void;
  /** No event follows. */
  destroy(): void;
}

/** A WebSocket from `ws` in Node, and the platform's own elsewhere. */
export function openSocket(url: URL, events: SocketEvents): Socket {
  const isNode = typeof NodeSocket.prototype?.terminate === 'function';
  const options = { maxPayload: MAX_FRAME_BYTES, perMessageDeflate: false, skipUTF8Validation: true };
  const socket = (isNode ? new NodeSocket(url, options) : new WebSocket(url)) as NodeSocket;
  let reason = 'the connection was closed';
  socket.onmessage = ({ data }): void =>
    typeof data === 'string' && data.length > MAX_FRAME_BYTES ? events.tooLarge() : events.message(data);
  socket.onerror = ({ message, error }): void => {
    if (error?.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') events.tooLarge();
    else reason = message || error?.code || 'the connection failed';
  };
  socket.onclose = (): void => events.lost(reason);
  return {
    send: (frame) => socket.send(frame),
    destroy(): void {
      socket.onmessage = socket.onclose = null;
      socket.onerror = (): void => {};
      if (isNode) socket.terminate();
      else socket.close();
    },
  };
}
