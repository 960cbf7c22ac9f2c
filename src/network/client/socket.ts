// In a browser bundle this resolves to an empty stand-in.
import NodeSocket from 'ws';
import { LONGEST_TIMER_MS } from '../protocol/heartbeat.js';
import { MAX_FRAME_BYTES } from '../protocol/messages.js';
import { askWhy, readResponse } from './refusal.js';
import type { Socket, SocketEvents } from './transport.js';

const CLOSE_PATIENCE_MS = 1000;
/** What the slowest link carries in that time. */
const SHORT_FRAME_LENGTH = 4096;
/** Left to itself, `ws` cuts a closing socket after 30 seconds, even while a write is still leaving. */
const NODE_OPTIONS = { maxPayload: MAX_FRAME_BYTES, perMessageDeflate: false, closeTimeout: LONGEST_TIMER_MS };

/**
 * A WebSocket from `ws` in Node, and the platform's own elsewhere. There the reason for a refusal costs a second
 * connection, so it is fetched only if `needsReason`.
 */
export function openSocket(url: URL, events: SocketEvents, needsReason: boolean): Socket {
  const isNode = typeof NodeSocket.prototype?.terminate === 'function';
  const socket = (isNode ? new NodeSocket(url, NODE_OPTIONS) : new WebSocket(url)) as NodeSocket;
  let reason = 'the connection was closed';
  let hasOpened = false;
  let hasSentLongFrame = false;
  let isDestroyed = false;
  let stopAsking: (() => void) | undefined;
  socket.onopen = (): void => {
    hasOpened = true;
    events.open();
  };
  if (!isNode) socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }): void => events.message(data instanceof ArrayBuffer ? new Uint8Array(data) : data);
  socket.onerror = ({ message, error }): void => void (reason = message || error?.code || 'the connection failed');
  socket.onclose = (): void => {
    if (!isNode && !hasOpened && needsReason) stopAsking = askWhy(url, events.lost);
    else events.lost({ reason });
  };
  if (isNode) {
    socket.on('unexpected-response', async (_request, response) => {
      const loss = await readResponse(response);
      if (!isDestroyed) events.lost(loss);
    });
  }
  const destroy = (): void => {
    isDestroyed = true;
    stopAsking?.();
    socket.onopen = socket.onmessage = socket.onclose = null;
    if (isNode) socket.terminate();
    else socket.close();
  };
  return {
    send(frame): void {
      hasSentLongFrame ||= frame.length > SHORT_FRAME_LENGTH;
      if (socket.readyState === socket.OPEN) socket.send(frame);
    },
    destroy,
    async close(silenceMs): Promise<void> {
      let timer: ReturnType<typeof setTimeout> | undefined;
      if (socket.readyState === socket.OPEN) {
        await new Promise((resolve) => {
          const wait = (): void => {
            clearTimeout(timer);
            timer = setTimeout(resolve, Math.max(CLOSE_PATIENCE_MS, hasSentLongFrame ? silenceMs : 0));
          };
          // A hub is never silent while a write is arriving, and closes its side once it has all of it.
          socket.onmessage = hasSentLongFrame ? wait : null;
          socket.onclose = resolve;
          wait();
          socket.close(1000);
        });
      }
      clearTimeout(timer);
      destroy();
    },
  };
}
