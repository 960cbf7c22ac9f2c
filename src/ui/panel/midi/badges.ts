import type { MidiMap, MidiMapping, MidiPickup } from '../../../midi/index.js';
import { marker } from '../markup.js';
import type { Row } from '../row.js';
import { controlName, PROBLEMS, sourceName } from './wording.js';

interface Badge {
  readonly button: HTMLButtonElement;
  readonly mappings: readonly MidiMapping[];
  pickup?: HTMLElement;
  waitingAt?: number;
}

/** Shows on each mapped row its source, and where that stands while pickup waits. */
export class Badges {
  private readonly badges = new Map<Row, Badge>();
  private readonly rows = new Map<MidiMapping, Row>();

  private map: MidiMap | undefined;

  constructor(private readonly onOpen: (row: Row) => void) {}

  show(rows: readonly Row[], map: MidiMap | undefined): void {
    this.map = map;
    const earlier = new Map(this.badges);
    this.badges.clear();
    this.rows.clear();
    for (const row of map?.mappings.length ? rows : []) {
      const mappings = map!.mappingsOf(row.parameter);
      if (!mappings.length) continue;
      const old = earlier.get(row);
      earlier.delete(row);
      const isSame = old?.mappings.length === mappings.length && old.mappings.every((one) => mappings.includes(one));
      if (!isSame) old?.pickup?.remove();
      this.badges.set(row, isSame ? old : { button: old?.button ?? this.createButton(row), mappings });
      for (const mapping of mappings) this.rows.set(mapping, row);
      this.describe(row);
    }
    for (const [row, { pickup }] of earlier) {
      pickup?.remove();
      row.setBadge(undefined);
    }
  }

  showPickup({ mapping, position }: MidiPickup): void {
    const row = this.rows.get(mapping);
    if (!row) return;
    const badge = this.badges.get(row)!;
    badge.pickup?.remove();
    badge.pickup = position === undefined ? undefined : marker('pickup', position);
    badge.waitingAt = position;
    if (badge.pickup && row.main?.matches('.track')) row.main.append(badge.pickup);
    this.describe(row);
  }

  private createButton(row: Row): HTMLButtonElement {
    const button = Object.assign(document.createElement('button'), { className: 'source', ariaHasPopup: 'dialog' });
    button.onclick = (): void => this.onOpen(row);
    row.setBadge(button);
    return button;
  }

  private describe(row: Row): void {
    const { button, mappings, waitingAt } = this.badges.get(row)!;
    const way = waitingAt === undefined ? '' : waitingAt < row.parameter.normalized ? 'up' : 'down';
    const problems = mappings.flatMap((mapping) => this.map!.problemOf(mapping) ?? []);
    button.classList.toggle('dead', problems.filter((problem) => problem === 'no-device').length === mappings.length);
    button.textContent = mappings.map(controlName).join(', ') + (way && (way === 'up' ? ' ↑' : ' ↓'));
    button.title = button.ariaLabel = `${row.label} follows ${mappings.map(sourceName).join(' and ')}${
      problems.length ? `. ${PROBLEMS[problems[0]!]}` : way && `. Turn it ${way} to pick the value up`
    }`;
  }
}
