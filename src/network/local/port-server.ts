import { v4 as uuid } from 'uuid';
import type { Wire } from '../host/feed.js';
import type { Host } from '../host/host.js';
import { Session } from '../host/session.js';
import { SILENT_BEATS } from '../protocol/heartbeat.js';
import { listen, post, type Envelope, type SyncPort } from '../protocol/port.js';

/** A port has no back-pressure, so a client is asked for a receipt after this many frames. */
const FRAMES_PER_PROBE = 64;
/** With this many receipts owed, a client's changes wait and coalesce. So a frozen one costs bounded memory. */
const CONGESTED_PROBES = 2;
const MAX_LINKS = 1000;

let lastTime = 0;

function now(): number {
  return (lastTime = Math.max(lastTime + 1, Date.now() * 1000));
}

/** One client's connection on a port. */
class PortPeer implements Wire {
  readonly session: Session;
  silentBeats = 0;
  owedReceipts = 0;
  received = 0;
  private frames = 0;

  constructor(
    host: Host,
    isReadOnly: boolean,
    private readonly post: (envelope: Pick<Envelope, 'kind' | 'frame' | 'time'>) => void,
    private readonly onClose: () => void,
  ) {
    this.session = new Session(host, this, () => (isReadOnly ? 'read' : 'write'));
  }

  get isCongested(): boolean {
    return this.owedReceipts >= CONGESTED_PROBES;
  }

  send(frame: string): void {
    this.post({ kind: 'frame', frame, time: now() });
    if (++this.frames % FRAMES_PER_PROBE === 0) this.probe();
  }

  /** A tab in the background runs its timers rarely but answers messages at once, so the host is the one to ask. */
  probe(): void {
    this.owedReceipts++;
    this.post({ kind: 'probe' });
  }

  close(): void {
    this.session.close();
    this.onClose();
    this.post({ kind: 'end' });
  }
}

/** Serves the clients that connect through one port. */
export class PortServer {
  private readonly id = uuid();
  private readonly peers = new Map<string | undefined, PortPeer>();
  private readonly stopListening: () => void;

  constructor(
    private readonly host: Host,
    private readonly port: SyncPort,
    private readonly isReadOnly: boolean,
    onPortClosed: () => void,
  ) {
    this.stopListening = listen(port, 'client', (envelope) => this.receive(envelope), onPortClosed);
    post(port, { from: 'host', kind: 'listening', host: this.id });
  }

  beat(): void {
    for (const peer of this.peers.values()) {
      if (++peer.silentBeats > SILENT_BEATS) peer.close();
      else peer.probe();
    }
  }

  close(): void {
    this.stopListening();
    for (const peer of this.peers.values()) peer.close();
  }

  private receive({ kind, link, host, frame, count }: Envelope): void {
    if (kind === 'open') return this.open(link);
    const peer = this.peers.get(link);
    if (!peer) return;
    peer.silentBeats = 0;
    if (kind === 'end' || host !== this.id || count !== peer.received++) peer.close();
    else if (kind === 'frame') peer.session.receive(typeof frame === 'string' ? frame : '');
    else if (kind === 'receipt' && peer.owedReceipts > 0 && peer.owedReceipts-- === CONGESTED_PROBES) this.host.wake();
  }

  private open(link: string | undefined): void {
    if (this.peers.has(link) || this.peers.size >= MAX_LINKS) return;
    let count = 0;
    const send: ConstructorParameters<typeof PortPeer>[2] = (envelope) =>
      post(this.port, { ...envelope, from: 'host', link, host: this.id, count: count++ });
    this.peers.set(link, new PortPeer(this.host, this.isReadOnly, send, () => this.peers.delete(link)));
    send({ kind: 'opened' });
  }
}
