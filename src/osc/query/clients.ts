import type { IncomingMessage } from 'node:http';
import type { WebSocket } from 'ws';
import type { AddressSpace, Method, SpaceListener } from '../address-space.js';
import { compoundAt, isPart } from '../compounds.js';
import { nameOf, plainHost } from '../allow.js';
import { CONGESTED_BYTES, MAX_LISTENED_CHARACTERS, MAX_LISTENED_PATHS, MAX_UNSENT_BYTES } from '../limits.js';
import type { Peer } from '../peer.js';
import { refuse } from '../problems.js';
import type { Context } from '../transports/context.js';

function readCommand(text: string): { COMMAND?: unknown; DATA?: unknown } {
  try {
    return Object(JSON.parse(text));
  } catch {
    return refuse('PROTOCOL', 'a text frame is not JSON.');
  }
}

function commonAncestor(a: string, b: string): string {
  while (a !== '/' && b !== a && !b.startsWith(`${a}/`)) a = a.slice(0, a.lastIndexOf('/')) || '/';
  return a;
}

/** The addresses that one client listens to. They need not exist, and outlast the parameters there. */
class Listened extends Set<string> {
  private characters = 0;

  listen(address: string): void {
    if (this.has(address)) return;
    if (this.size >= MAX_LISTENED_PATHS || this.characters + address.length > MAX_LISTENED_CHARACTERS)
      refuse('LIMIT_EXCEEDED', 'a client listens to at most 100,000 paths, of 8 Mi characters in all.');
    this.add(address);
    this.characters += address.length;
  }

  ignore(address: string): void {
    if (this.delete(address)) this.characters -= address.length;
  }
}

/** The WebSocket clients of OSCQuery: what they listen to, and the notices about the tree. */
export class QueryClients implements SpaceListener {
  readonly sockets = new Set<WebSocket>();
  /** The node that holds all that has changed in this turn. */
  private changed: string | undefined;

  constructor(
    private readonly context: Context,
    private readonly space: AddressSpace,
  ) {}

  accept(socket: WebSocket, request: IncomingMessage): void {
    const { peers, problems, receiver } = this.context;
    const host = plainHost(request.socket.remoteAddress);
    const name = nameOf(host, request.socket.remotePort);
    const listened = new Listened();
    const isCongested = (): boolean => socket.bufferedAmount > CONGESTED_BYTES;
    const peer = peers.add(
      {
        name,
        host,
        client: request.headers.origin ? 'page' : 'program',
        follows: (address) => listened.has(address),
        isCongested,
        send: (packet) => socket.send(packet),
      },
      'receiver',
    );
    this.sockets.add(socket);
    socket.on('close', () => (this.sockets.delete(socket), peers.remove(peer)));
    socket.on('error', (error) => problems.reportError(error, name));
    socket.on('ping', (data) => isCongested() || socket.pong(data));
    socket.on('message', (data: Buffer, isBinary) => {
      if (isBinary) return receiver.receive(data, peer);
      try {
        this.obey(data.toString(), peer, listened);
      } catch (error) {
        problems.reportError(error, name);
      }
    });
  }

  added({ address }: Method): void {
    this.notify('PATH_ADDED', address);
    this.noteChange(address.slice(0, address.lastIndexOf('/')));
  }

  removed({ address }: Method, emptied: string | undefined): void {
    this.notify('PATH_REMOVED', address);
    // Parameters below it are still there.
    if (!emptied) this.notify('PATH_ADDED', address);
    else if (emptied !== address) this.notify('PATH_REMOVED', emptied);
    this.noteChange(address);
  }

  /** libossia does nothing on PATH_CHANGED, and has to be told that the node went and came. */
  respecified({ address }: Method): void {
    this.notify('PATH_REMOVED', address);
    this.notify('PATH_ADDED', address);
    this.noteChange(address);
  }

  relabelled(method: Method): void {
    this.noteChange(isPart(method) ? method.group.address : method.address);
  }

  /** Other commands, such as libossia's own, are passed over. */
  private obey(text: string, peer: Peer, listened: Listened): void {
    const { COMMAND, DATA } = readCommand(text);
    if (COMMAND !== 'LISTEN' && COMMAND !== 'IGNORE') return;
    if (typeof DATA !== 'string') refuse('PROTOCOL', `${COMMAND} takes a path as its DATA.`);
    const method = this.space.methods.get(DATA);
    if (method) peer.forget(method);
    if (COMMAND === 'IGNORE') return listened.ignore(DATA);
    listened.listen(DATA);
    // The value may have changed since the client read the tree.
    if (method) return peer.reply(method, 'value');
    const compound = compoundAt(this.space.nodeAt(DATA));
    if (compound?.node.address === DATA) peer.replyWhole(compound.node);
  }

  /** A page reloads on each PATH_CHANGED, so there is one for a whole turn. */
  private noteChange(address: string): void {
    if (!this.sockets.size) return;
    if (!this.changed) queueMicrotask(() => this.announceChange());
    this.changed = commonAncestor(this.changed ?? address, address);
  }

  private announceChange(): void {
    let address = this.changed!;
    this.changed = undefined;
    while (!this.space.nodeAt(address)) address = address.slice(0, address.lastIndexOf('/'));
    this.notify('PATH_CHANGED', address || '/');
  }

  private notify(COMMAND: string, DATA: string): void {
    for (const socket of this.sockets) {
      if (socket.bufferedAmount <= MAX_UNSENT_BYTES) socket.send(JSON.stringify({ COMMAND, DATA }));
      else {
        this.context.problems.report('LIMIT_EXCEEDED', 'a WebSocket client was dropped, with 16 MiB unread.');
        socket.terminate();
      }
    }
  }
}
