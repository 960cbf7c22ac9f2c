import { once } from 'node:events';
import { WebSocket } from 'ws';
import { readOscQueryTree, type OscQueryEntry, type Warning } from '../../adapters/index.js';
import { ParasyncError, SilenceTimer, systemClock } from '../../index.js';
import type { RemoteParameter } from '../../integration/running/members.js';
import type { Link, RunningProgram } from '../../integration/running/program.js';
import { MAX_FRAME_BYTES } from '../limits.js';
import { messageOf, quote } from '../problems.js';
import { readMessages } from './arguments.js';
import { QUIET_SECONDS, RemoteNode } from './node.js';
import { request, type Reply } from './request.js';
import { Sender } from './sender.js';

export interface Settings {
  readonly url: URL;
  readonly pollMs: number | undefined;
  readonly timeoutMs: number;
}

const [POLL_MS, POLL_MS_WITH_LISTEN] = [200, 2000];
/** Notices about the tree come in runs. */
const NOTICE_SECONDS = 0.02;
/** A large tree is read so seldom that it takes a fifth of the time at most. */
const REST_FACTOR = 4;
/** A server would take an address with one of these for a pattern, which can match other nodes. */
const PATTERN = /[*?[\]{}\0]|\/\//;

const portOf = (given: unknown): number | undefined =>
  Number.isInteger(Number(given)) && Number(given) > 0 && Number(given) < 65_536 ? Number(given) : undefined;

/** One connection to an OSCQuery server. It talks to the URL's host alone, whatever `OSC_IP` and `WS_IP` say. */
export class QueryLink implements Link {
  private readonly ending = new AbortController();
  private readonly timer = new SilenceTimer(systemClock, () => this.attempt(this.readTree()));
  private nodes = new Map<string, RemoteNode>();
  private sender: Sender | undefined;
  private socket: WebSocket | undefined;
  private oscPort: unknown;
  private isReading = false;
  /** When the tree is read next. */
  private dueAt = Infinity;

  constructor(
    private readonly program: RunningProgram,
    private readonly settings: Settings,
  ) {
    this.attempt(this.open());
  }

  async flush(): Promise<void> {
    await this.sender?.flush();
  }

  destroy(reason: ParasyncError): void {
    this.ending.abort();
    this.timer.cancel();
    this.sender?.end(reason);
    this.socket?.terminate();
  }

  private get isEnded(): boolean {
    return this.ending.signal.aborted;
  }

  private attempt(work: Promise<void>): void {
    work.catch((error) => this.lose(error));
  }

  private lose(error: unknown): void {
    const { program } = this;
    if (this.isEnded) return;
    const server = `OSCQuery server at ${this.settings.url.origin}`;
    if (error instanceof ParasyncError)
      return program.lose(program.error(error.code, `the ${server}: ${error.message}`));
    const reason = messageOf(error) || (error as NodeJS.ErrnoException).code;
    const problem = program.isOnline
      ? `the ${server} is gone (${reason}). Reconnecting.`
      : `there is no ${server} (${reason}).`;
    program.lose(program.error('UNREACHABLE', problem));
  }

  private async get(search: string): Promise<Reply> {
    const url = Object.assign(new URL(this.settings.url), { search });
    const reply = await request(url, this.settings.timeoutMs, this.ending.signal);
    this.ending.signal.throwIfAborted();
    return reply;
  }

  private async open(): Promise<void> {
    const { program, settings } = this;
    const { json, address } = await this.get('HOST_INFO');
    const { OSC_PORT, OSC_TRANSPORT, WS_PORT, EXTENSIONS } = Object(json);
    this.oscPort = OSC_PORT;
    const isSecure = settings.url.protocol === 'https:';
    const ownPort = portOf(settings.url.port) ?? (isSecure ? 443 : 80);
    const destination = { address, port: portOf(OSC_PORT) ?? ownPort, isTcp: OSC_TRANSPORT === 'TCP' };
    this.sender = new Sender(destination, {
      failed: (error): void =>
        program.reportOnce(program.error('UNREACHABLE', `a write was not sent: ${messageOf(error)}`)),
      lost: (error): void => this.lose(error),
    });
    // The socket comes before the tree, so that no notice falls between them.
    if (EXTENSIONS?.LISTEN)
      await this.listen(`${isSecure ? 'wss' : 'ws'}://${settings.url.hostname}:${portOf(WS_PORT) ?? ownPort}`);
    await this.readTree();
  }

  /** Where the socket cannot be opened, polling does its work. */
  private async listen(url: string): Promise<void> {
    const socket = new WebSocket(url, { maxPayload: MAX_FRAME_BYTES, handshakeTimeout: this.settings.timeoutMs });
    this.socket = socket.on('error', () => {});
    try {
      await once(socket, 'open');
    } catch {
      return void (this.socket = undefined);
    }
    socket.on(
      'message',
      (data: Buffer, isBinary) => this.isEnded || (isBinary ? this.hear(data) : this.hearNotice(data)),
    );
    socket.on('close', () => this.lose('the connection was closed'));
    socket.on('error', (error: NodeJS.ErrnoException) => {
      const isTooLarge = error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH';
      this.lose(isTooLarge ? new ParasyncError('LIMIT_EXCEEDED', 'a frame has more than 1 MiB.') : error);
    });
  }

  private async readTree(): Promise<void> {
    const askedAt = systemClock.now();
    this.isReading = true;
    this.dueAt = Infinity;
    this.timer.cancel();
    // Without a socket to drop, a server can be restarted between two readings, and on another port.
    if (
      this.program.isOnline &&
      !this.socket &&
      `${Object((await this.get('HOST_INFO')).json).OSC_PORT}` !== `${this.oscPort}`
    )
      throw new Error('its OSC port has changed');
    const { json, status } = await this.get('');
    if (json === undefined)
      throw new ParasyncError(
        'PROTOCOL',
        status === 200 ? 'its tree is not JSON.' : `it replied with the status ${status}.`,
      );
    const arrivedAt = systemClock.now();
    const tree = readOscQueryTree(json);
    this.program.describe((warnings) => {
      for (const warning of tree.warnings) warnings.push(warning);
      return this.describe(tree.entries, askedAt, warnings);
    });
    this.isReading = false;
    const pollMs = this.settings.pollMs ?? (this.socket ? POLL_MS_WITH_LISTEN : POLL_MS);
    this.readWithin(Math.max(pollMs / 1000, REST_FACTOR * (systemClock.now() - arrivedAt)));
  }

  private readWithin(seconds: number): void {
    const now = systemClock.now();
    this.dueAt = Math.min(this.dueAt, now + seconds);
    if (!this.isReading && !this.isEnded) this.timer.restart(Math.max(0, this.dueAt - now));
  }

  private describe(entries: readonly OscQueryEntry[], askedAt: number, warnings: Warning[]): RemoteParameter[] {
    const byAddress = new Map<string, OscQueryEntry[]>();
    for (const entry of entries) {
      const { address, typeTags, part = 0 } = entry;
      const parts = byAddress.get(address) ?? [];
      const isRepeat = parts.length !== part || (parts[0] && parts[0].typeTags !== typeTags);
      const problem = PATTERN.test(address) ? 'is a pattern and no address' : isRepeat && 'is the address of two nodes';
      if (!problem) byAddress.set(address, [...parts, entry]);
      else if (!part) warnings.push({ message: `${quote(address)} ${problem}, so ${quote(entry.path)} was left out.` });
    }
    const former = this.nodes;
    this.nodes = new Map();
    for (const address of former.keys()) if (!byAddress.has(address)) this.command('IGNORE', address);
    return [...byAddress].flatMap(([address, parts]) => {
      const { typeTags } = parts[0]!;
      let node = former.get(address);
      if (node?.typeTags !== typeTags) {
        node = new RemoteNode(address, typeTags, this.program.members, this.sender!);
        this.command('LISTEN', address);
      }
      this.nodes.set(address, node);
      return node.describe(parts, askedAt);
    });
  }

  private command(COMMAND: string, DATA: string): void {
    this.socket?.send(JSON.stringify({ COMMAND, DATA }));
  }

  private passOver(problem: string): void {
    this.program.reportOnce(
      this.program.error('PROTOCOL', `the OSCQuery server sent ${problem}, which was passed over.`),
    );
  }

  private hear(packet: Buffer): void {
    let messages;
    try {
      messages = readMessages(packet);
    } catch {
      return this.passOver('a frame that is not OSC');
    }
    for (const [address, parts] of messages) {
      const outcome = this.nodes.get(address)?.hear(parts);
      if (outcome === 'unfit') this.passOver(`a value of the wrong type for ${quote(address)}`);
      if (outcome === 'doubtful') this.readWithin(2 * QUIET_SECONDS);
    }
  }

  private hearNotice(text: Buffer): void {
    let notice;
    try {
      notice = Object(JSON.parse(`${text}`));
    } catch {
      return this.passOver('a text frame that is not JSON');
    }
    // A server may forget who listened to a node that went and came.
    if (notice.COMMAND === 'PATH_ADDED' && this.nodes.has(notice.DATA)) this.command('LISTEN', notice.DATA);
    if (typeof notice.COMMAND === 'string' && /^(PATH|ATTRIBUTES)_/.test(notice.COMMAND))
      this.readWithin(NOTICE_SECONDS);
  }
}
