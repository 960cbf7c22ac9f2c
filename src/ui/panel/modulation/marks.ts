import type { Engine } from '../../../modulation/engine.js';
import { FrameRequest } from '../frame.js';
import type { Row } from '../row.js';

/** Draws on each modulated knob or fader the range that it can reach, and a dot where it is heard. */
export class Marks {
  private readonly shown = new Map<Row, HTMLElement>();
  private readonly frame: FrameRequest;
  private readonly calm = matchMedia('(prefers-reduced-motion: reduce)');
  private readonly stop: () => void;
  /** Whether more than the time has changed since the last frame. */
  private isStale = true;

  constructor(
    private readonly engine: Engine,
    host: Element,
    private readonly rows: () => readonly Row[],
  ) {
    this.frame = new FrameRequest(host, () => this.paint());
    this.stop = engine.watch(() => (this.refresh(), false));
    this.calm.addEventListener('change', this.refresh);
  }

  /** For when the routes or the rows have changed. */
  readonly refresh = (): void => {
    this.isStale = true;
    this.frame.request();
  };

  dispose(): void {
    this.stop();
    this.frame.cancel();
    this.calm.removeEventListener('change', this.refresh);
    for (const row of this.shown.keys()) row.setOverlay(undefined);
  }

  private paint(): void {
    const { shown } = this;
    const graph = this.engine.read();
    const rows = this.isStale && graph.targets.size ? new Set([...shown.keys(), ...this.rows()]) : shown.keys();
    this.isStale = false;
    for (const row of rows) {
      const node = graph.targetOf(row.parameter);
      if (!node) {
        if (shown.delete(row)) row.setOverlay(undefined);
        continue;
      }
      if (!shown.has(row)) {
        const overlay = Object.assign(document.createElement('span'), { className: 'modulation' });
        shown.set(row, overlay);
        row.setOverlay(overlay);
      }
      // With reduced motion, the dot of a wave rests at the value.
      const isResting = !!node.mask && this.calm.matches;
      const numbers = [...node.reach, (isResting ? node.bases : node.numbers)[0]!];
      ['--from', '--to', '--heard'].forEach((name, i) =>
        shown.get(row)!.style.setProperty(name, `${node.axis!.toPosition(numbers[i]!)}`),
      );
      if (node.mask && !isResting) this.frame.request();
    }
  }
}
