import { ASK_WHY_PROTOCOL, REFUSED_CODE } from '../protocol/refusal.js';

/** Why a socket was lost, or never opened. */
export interface Loss {
  readonly reason: string;
  /** Whether the other side is there, and said no. */
  readonly isRefusal?: boolean;
}

/** The part of Node's HTTP response that is read here. */
interface HttpResponse extends AsyncIterable<unknown> {
  readonly statusCode?: number;
  readonly statusMessage?: string;
  readonly headers: { readonly 'content-type'?: string };
  setEncoding(encoding: 'utf8'): unknown;
}

const MAX_REASON_LENGTH = 200;

/** The start of another machine's text, to stand in a sentence. */
function excerptOf(text: string): string {
  return text
    .slice(0, MAX_REASON_LENGTH)
    .replace(/[\s\p{C}]+/gu, ' ')
    .trim()
    .replace(/\.$/, '');
}

/** What a hub, a proxy or another server answered in place of a WebSocket handshake. For Node. */
export async function readResponse(response: HttpResponse): Promise<Loss> {
  let body = '';
  response.setEncoding('utf8');
  try {
    if (response.headers['content-type']?.startsWith('text/plain') ?? true)
      for await (const text of response) if ((body += text).length > MAX_REASON_LENGTH) break;
  } catch {
    // The status says enough.
  }
  const status = excerptOf(`HTTP ${response.statusCode} ${response.statusMessage}`);
  return {
    reason: excerptOf(body) ? `${excerptOf(body)} (${status})` : status,
    isRefusal: response.statusCode === 403,
  };
}

/** Asks the hub why it refused a browser's handshake. Returns the function that gives up. */
export function askWhy(url: URL, tell: (loss: Loss) => void): () => void {
  const socket = new WebSocket(url, ASK_WHY_PROTOCOL);
  const unexplained = `the connection failed. If a hub runs there, check that its origins list ${globalThis.origin ?? 'this page'}, and that any proxy passes WebSockets on`;
  socket.onclose = ({ code, reason }): void =>
    tell(code === REFUSED_CODE ? { reason: excerptOf(reason), isRefusal: true } : { reason: unexplained });
  return (): void => {
    socket.onclose = null;
    socket.close();
  };
}
