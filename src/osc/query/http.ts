import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape } from 'node:querystring';
import type { AddressSpace } from '../address-space.js';
import { addressOf } from '../wire/address.js';
import { ACCESS, ATTRIBUTES, describe, hostInfo, treeOf, UNUSED } from './describe.js';

/** A status, with JSON as an object or as bytes, or with a reason in words. */
export type Reply = [status: number, body?: object | string];

export function replyTo({ method, url = '/' }: IncomingMessage, space: AddressSpace, oscPort: number): Reply {
  if (method === 'OPTIONS') return [204];
  if (method !== 'GET' && method !== 'HEAD') return [405, 'OSCQuery is read with GET.'];
  // libossia also asks for `?HOST_INFO=1`.
  const [, path = '', attribute] = /^([^?]*)(?:\?([^=&]*))?/.exec(url)!;
  if (attribute === 'HOST_INFO') return [200, hostInfo(oscPort)];
  const decoded = unescape(path);
  const node = space.nodeAt(path) ?? space.nodeAt(decoded) ?? space.nodeAt(addressOf(decoded));
  if (!node) return [404, 'There is no such node.'];
  if (!attribute || attribute === 'CONTENTS') return [200, treeOf(node, !!attribute)];
  if (!ATTRIBUTES.includes(attribute)) return [400, 'There is no such attribute.'];
  if (UNUSED.includes(attribute)) return [204];
  const description = describe(node);
  if (attribute === 'VALUE' && !(Number(description.ACCESS) & ACCESS.read)) return [204];
  return [200, { [attribute]: description[attribute] }];
}

/** libossia reads no chunks, and looks for `Content-Length` in just this spelling. */
export function send(response: ServerResponse, [status, body]: Reply): void {
  const isText = typeof body === 'string';
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(isText ? `${body}\n` : (JSON.stringify(body) ?? ''));
  response.writeHead(status, {
    'Content-Type': isText ? 'text/plain' : 'application/json',
    'Content-Length': bytes.length,
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
    ...(status === 405 && { Allow: 'GET, HEAD, OPTIONS' }),
  });
  response.end(bytes);
}
