import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { get as getSecurely } from 'node:https';
import { ParasyncError } from '../../index.js';

const MAX_REPLY_BYTES = 32 * 2 ** 20;

export interface Reply {
  /** Undefined unless the status is 200 and the body is JSON. A redirect is not followed. */
  readonly json: unknown;
  readonly status: number | undefined;
  /** The address that the URL's host stands for. */
  readonly address: string;
}

function parse(bytes: Buffer): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

export async function request(url: URL, timeoutMs: number, signal: AbortSignal): Promise<Reply> {
  const outgoing = (url.protocol === 'https:' ? getSecurely : get)(url, { agent: false, signal });
  const timeout = AbortSignal.timeout(Math.ceil(timeoutMs));
  const giveUp = (): void => void outgoing.destroy();
  timeout.addEventListener('abort', giveUp);
  try {
    const [response] = (await once(outgoing.on('error', giveUp), 'response')) as [IncomingMessage];
    const address = response.socket.remoteAddress!;
    const chunks: Buffer[] = [];
    let size = 0;
    const check = (bytes: number): void => {
      if (bytes > MAX_REPLY_BYTES) throw new ParasyncError('LIMIT_EXCEEDED', 'a reply has more than 32 MiB.');
    };
    check(Number(response.headers['content-length']));
    for await (const chunk of response) {
      check((size += chunk.length));
      chunks.push(chunk);
    }
    const status = response.statusCode;
    return { json: status === 200 ? parse(Buffer.concat(chunks)) : undefined, status, address };
  } catch (error) {
    throw timeout.aborted ? new Error('it did not reply in time') : error;
  } finally {
    timeout.removeEventListener('abort', giveUp);
    outgoing.destroy();
  }
}
