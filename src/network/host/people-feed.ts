import type { HubMessage } from '../protocol/messages.js';
import type { Attendee, Presence } from './presence.js';

type Identity = Omit<Extract<HubMessage, { type: 'you' }>, 'type'>;

/** Tells one client who it is and who else is there, each time that either differs from what it was last told. */
export class PeopleFeed {
  private revision = -1;
  private toldYou = '{"type":"you"}';
  private toldPeers = '{"type":"peers","peers":[]}';
  private isStale = true;

  constructor(
    private readonly presence: Presence,
    private readonly self: Attendee,
    private readonly identify: () => Identity,
  ) {}

  noteViewChanged(): void {
    this.isStale = true;
  }

  deliver(receives: (path: string) => boolean, send: (frame: string) => void): void {
    const { presence, isStale } = this;
    if (!isStale && this.revision === presence.revision) return;
    [this.revision, this.isStale] = [presence.revision, false];
    const you = isStale ? JSON.stringify({ type: 'you', ...this.identify() }) : this.toldYou;
    const peers = JSON.stringify({ type: 'peers', peers: presence.list(this.self, receives) });
    if (you !== this.toldYou) send((this.toldYou = you));
    if (peers !== this.toldPeers) send((this.toldPeers = peers));
  }
}
