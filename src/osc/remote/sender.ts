import { createSocket } from 'node:dgram';
import { connect, isIPv6 } from 'node:net';
import { SilenceTimer, systemClock } from '../../index.js';
import { frame } from '../wire/frames.js';

/** A burst would overflow the receiver's buffer, which holds about 250 datagrams by default. */
const BURST = 25;
const PAUSE_SECONDS = 0.005;

export interface Destination {
  readonly address: string;
  readonly port: number;
  readonly isTcp: boolean;
}

export interface SenderEvents {
  /** One packet could not be sent. */
  failed(error: unknown): void;
  lost(error: unknown): void;
}

/** Sends packets to a server's OSC port, at a pace that it can read. */
export class Sender {
  /** Each packet is made as it leaves, and so has the latest value. */
  private readonly queue: (() => Buffer)[] = [];
  private readonly pause = new SilenceTimer(systemClock, () => this.pump());
  private readonly transmit: (packet: Buffer, done: (error?: Error | null) => void) => void;
  private readonly closeSocket: () => void;
  private allowance = BURST;
  private unsent = 0;
  private flushes: { resolve(): void; reject(error: unknown): void }[] = [];
  private isEnded = false;

  constructor(
    { address, port, isTcp }: Destination,
    private readonly events: SenderEvents,
  ) {
    if (isTcp) {
      const socket = connect({ host: address, port, noDelay: true }).resume();
      socket.on('error', events.lost).on('close', () => events.lost('its OSC connection was closed'));
      this.transmit = (packet, done): void => void socket.write(frame(packet, 'length'), done);
      this.closeSocket = (): void => void socket.destroy();
    } else {
      const socket = createSocket(isIPv6(address) ? 'udp6' : 'udp4').on('error', events.lost);
      // Nothing is read from this socket. For a server on this machine, it is not even open to others.
      if (address === '::1' || address.startsWith('127.')) socket.bind(0, isIPv6(address) ? '::1' : '127.0.0.1');
      this.transmit = (packet, done): void => socket.send(packet, port, address, done);
      this.closeSocket = (): void => void socket.close();
    }
  }

  send(make: () => Buffer): void {
    this.unsent++;
    if (this.queue.push(make) === 1) queueMicrotask(() => this.drain());
  }

  async flush(): Promise<void> {
    if (this.unsent) await new Promise<void>((resolve, reject) => this.flushes.push({ resolve, reject }));
  }

  end(reason: unknown): void {
    this.isEnded = true;
    this.pause.cancel();
    this.closeSocket();
    for (const { reject } of this.flushes.splice(0)) reject(reason);
  }

  private pump(): void {
    this.allowance = BURST;
    this.drain();
  }

  private drain(): void {
    if (this.isEnded) return;
    const done = (error?: unknown): void => {
      if (error && !this.isEnded) this.events.failed(error);
      if (!--this.unsent) for (const { resolve } of this.flushes.splice(0)) resolve();
    };
    for (const make of this.queue.splice(0, this.allowance)) {
      this.allowance--;
      if (!this.pause.isRunning) this.pause.restart(PAUSE_SECONDS);
      try {
        this.transmit(make(), done);
      } catch (error) {
        done(error);
      }
    }
  }
}
