import { Press, type Parameter } from '../../synapse/index.js';

/** The gestures that are in progress here, and the momentaries that are down, on behalf of one peer. */
export class PeerGestures {
  private readonly ends = new Map<string, () => void>();
  private readonly presses = new Map<string, Press>();

  constructor(private readonly origin: unknown) {}

  get heldPaths(): Iterable<string> {
    return this.ends.keys();
  }

  set(path: string, parameter: Parameter | undefined, isHeld: boolean): void {
    const end = this.ends.get(path);
    if (isHeld && parameter) this.ends.set(path, parameter.beginGesture(this.origin));
    else this.ends.delete(path);
    if (!parameter && !this.presses.get(path)?.isDown) this.presses.delete(path);
    end?.();
  }

  /** The peer has pressed a momentary. Its release is a plain write, since the wire does not tell whose finger it was. */
  notePress(parameter: Parameter): void {
    if (!this.presses.get(parameter.path)?.isDown) this.presses.set(parameter.path, new Press(parameter, this.origin));
    this.presses.get(parameter.path)!.begin();
  }

  /** Ends the gestures and the presses at the paths that pass a test. */
  endWhere(test: (path: string) => boolean): void {
    for (const path of [...this.ends.keys()].filter(test)) this.set(path, undefined, false);
    for (const [path, press] of this.presses) if (test(path) && this.presses.delete(path)) press.release();
  }

  endAll(): void {
    this.endWhere(() => true);
  }

  /** Whether anyone but this peer holds the parameter, which is what the peer needs to be told. */
  isHeldByOthers(parameter: Parameter): boolean {
    return parameter.gestures.some(({ origin }) => origin !== this.origin);
  }
}
