import { SilenceTimer, systemClock, type ParasyncError } from '../index.js';
import type { RemoteParameter } from '../integration/running/members.js';
import type { Link, RunningProgram } from '../integration/running/program.js';
import { controlsOf, type Control } from './controls.js';
import type { Maps } from './maps.js';
import {
  isSameOnWire,
  isWireValue,
  keyOf,
  readMessage,
  ROLL,
  TEMPO,
  writeMessage,
  type Message,
  type WireValue,
} from './messages.js';
import { Outbox } from './outbox.js';
import { addDescription, type Session } from './session.js';
import { openSocket, type Socket } from './socket.js';

export interface Settings {
  readonly url: URL;
  readonly timeoutSeconds: number;
  readonly maps: Maps;
}

const POLL_SECONDS = 0.5;
/** A description and a value for each of 100,000 parameters. */
const MAX_STATE_MESSAGES = 200_000;
/** Ardour announces no change smaller than this. */
const SMALLEST_ANNOUNCED = 0.001;
const HOW_TO_START = 'In Ardour, open a session and turn on "WebSockets Server" under Preferences, Control Surfaces.';

/** One connection to Ardour. The addresses that it learns end with it. */
export class ArdourLink implements Link {
  private readonly socket: Socket;
  private readonly outbox = new Outbox((frame) => this.socket.send(frame));
  private readonly session: Session = new Map();
  /** By key, what Ardour is believed to hold. */
  private readonly values = new Map<string, WireValue>();
  /** By key. There are none until the whole state has come. */
  private joined: Map<string, [Control, RemoteParameter]> | undefined;
  private stateMessages = 0;
  /** Whether the mark may have come back as what looked like a new tempo. */
  private isMarkInDoubt = false;
  private readonly silence = new SilenceTimer(systemClock, () => this.lose('it did not reply in time'));
  private readonly poller = new SilenceTimer(systemClock, () => this.poll());

  constructor(
    private readonly program: RunningProgram,
    private readonly settings: Settings,
  ) {
    this.socket = openSocket(settings.url, {
      message: (frame): void => this.receive(frame),
      tooLarge: (): void => program.lose(program.error('LIMIT_EXCEEDED', 'Ardour sent a frame of more than 64 KiB.')),
      lost: (reason): void => this.lose(reason),
    });
    this.silence.restart(settings.timeoutSeconds);
  }

  flush(): Promise<void> {
    return this.outbox.flush();
  }

  destroy(reason: ParasyncError): void {
    this.silence.cancel();
    this.poller.cancel();
    this.socket.destroy();
    this.outbox.end(reason);
  }

  /** Lays the session out under the present maps. */
  describe(): void {
    this.program.describe((warnings) => {
      const controls = controlsOf(this.session, this.values, this.settings.maps, warnings);
      this.joined = new Map(controls.map((control) => [keyOf(control.address), [control, this.remoteOf(control)]]));
      return Array.from(this.joined.values(), ([, remote]) => remote);
    });
  }

  private remoteOf({ address, identity, path, scale, metadata, mapped, metadataOf }: Control): RemoteParameter {
    const key = keyOf(address);
    const present = this.values.get(key);
    const remote: RemoteParameter = {
      identity,
      path,
      spec: scale.spec,
      metadata,
      value: present === undefined ? undefined : scale.fromWire(present),
      write: (value): void => {
        const sent = scale.toWire(value);
        this.values.set(key, sent);
        this.outbox.write(address, sent);
        mapped?.set(value);
      },
    };
    mapped?.observe({ metadata: (own) => this.program.members.relabel(remote, metadataOf!(own)) });
    return remote;
  }

  private lose(reason: string): void {
    const { origin } = this.settings.url;
    const count = this.outbox.unconfirmedWrites;
    const problem = this.joined
      ? `Ardour at ${origin} is gone (${reason}). ${count ? `${count} of the last writes may be lost. ` : ''}Reconnecting.`
      : `there is no Ardour at ${origin} (${reason}). ${HOW_TO_START}`;
    this.program.lose(this.program.error('UNREACHABLE', problem));
  }

  private passOver(): void {
    this.program.reportOnce(
      this.program.error('PROTOCOL', 'Ardour sent a frame that is not understood, and was passed over.'),
    );
  }

  private receive(frame: unknown): void {
    const message = readMessage(frame);
    if (!message) return this.passOver();
    if (!this.joined) return this.learn(message);
    // The places may mean other things from here on.
    if (message.node.endsWith('_description')) return this.lose('it described its session again');
    const key = keyOf(message);
    const [value] = message.val;
    if (!this.joined.has(key)) return;
    if (!isWireValue(value)) return this.passOver();
    if (message.node === TEMPO.node) this.hearTempo(key, value);
    else this.hear(key, value);
  }

  /** Takes the state that comes on connecting, which ends with the transport. */
  private learn(message: Message): void {
    const { program, values } = this;
    const [value] = message.val;
    const { size } = values;
    const isDescription = message.node.endsWith('_description');
    if (isDescription && !addDescription(this.session, message)) return this.passOver();
    if (!isDescription && isWireValue(value)) values.set(keyOf(message), value);
    if (!isDescription && values.size === size) return;
    if (++this.stateMessages > MAX_STATE_MESSAGES)
      return program.lose(program.error('LIMIT_EXCEEDED', 'Ardour describes more than 100,000 parameters.'));
    this.silence.restart(this.settings.timeoutSeconds);
    if (!values.has(keyOf(TEMPO)) || !values.has(keyOf(ROLL))) return;
    this.silence.cancel();
    this.poller.restart(POLL_SECONDS);
    this.describe();
  }

  private hear(key: string, value: WireValue): void {
    const [{ address, scale, mapped }, remote] = this.joined!.get(key)!;
    if (isSameOnWire(value, this.values.get(key))) return;
    // It may be older than the write, or a correction of it. Asking afterwards tells which.
    if (this.outbox.isWriting(key)) return this.outbox.ask(address);
    const taken = scale.fromWire(value);
    this.values.set(key, value);
    mapped?.set(taken);
    this.program.members.take(remote, taken);
  }

  /** A tempo is the mark coming back, or an announcement. An announcement never repeats what this client knows. */
  private hearTempo(key: string, tempo: WireValue): void {
    const { outbox } = this;
    const isNew = Math.abs(+tempo - +this.values.get(key)!) >= SMALLEST_ANNOUNCED;
    const isMark = outbox.isAwaitingMark && (!isNew || outbox.isWriting(key));
    this.isMarkInDoubt = outbox.isAwaitingMark && !isMark;
    if (isMark) {
      this.silence.cancel();
      outbox.confirm();
    }
    // Every mark brings the tempo, so there is no need to ask for it.
    if (!outbox.isWriting(key)) this.hear(key, tempo);
  }

  /** Ardour does not announce that a plug-in was switched on or off. The questions also show that it is still there. */
  private poll(): void {
    this.poller.restart(POLL_SECONDS);
    if (!this.silence.isRunning) this.silence.restart(this.settings.timeoutSeconds);
    if (this.isMarkInDoubt) this.socket.send(writeMessage(TEMPO));
    for (const [strip, { plugins }] of this.session)
      for (const plugin of plugins.keys()) this.outbox.ask({ node: 'strip_plugin_enable', addr: [strip, plugin] });
    this.outbox.mark();
  }
}
