import type { Parameter } from '../../synapse/index.js';

/** The gestures that are in progress here on behalf of one peer. */
export class PeerGestures {
  private readonly ends = new Map<string, () => void>();

  constructor(private readonly origin: unknown) {}

  set(path: string, parameter: Parameter | undefined, isHeld: boolean): void {
    const end = this.ends.get(path);
    if (isHeld && parameter) this.ends.set(path, parameter.beginGesture(this.origin));
    else this.ends.delete(path);
    end?.();
  }

  endAll(): void {
    for (const path of [...this.ends.keys()]) this.set(path, undefined, false);
  }

  /** Whether anyone but this peer holds the parameter, which is what the peer needs to be told. */
  isHeldByOthers(parameter: Parameter): boolean {
    return parameter.gestures.some(({ origin }) => origin !== this.origin);
  }
}
