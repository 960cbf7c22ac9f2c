import { html, nothing, type TemplateResult } from 'lit';
import type { Subscription } from 'rxjs';
import type { Automation } from '../../time/index.js';
import type { Row } from './row.js';

/** The buttons of a panel's automation, and the marks on the rows that have a lane. */
export class Transport {
  private readonly subscription: Subscription;
  private hasLanes = false;

  constructor(
    private readonly automation: Automation,
    private readonly rows: () => readonly Row[],
    update: () => void,
  ) {
    this.subscription = automation.changes$.subscribe(() => (this.refresh(), update()));
    this.refresh();
  }

  refresh(): void {
    const rows = this.rows();
    for (const row of rows) row.setAutomated(this.automation.hasLane(row.parameter));
    this.hasLanes = rows.some(({ isAutomated }) => isAutomated);
  }

  render(): TemplateResult {
    const { automation } = this;
    const { isPlaying } = automation;
    const isRecording = isPlaying && !/^(off|read)$/.test(automation.modeOf());
    const button = (sign: string, label: string, act: () => void, isPressed?: boolean): TemplateResult =>
      html`<button
        class=${sign}
        title=${label}
        aria-label=${label}
        aria-pressed=${isPressed ?? nothing}
        @click=${act}
      ></button>`;
    const start = (mode: 'read' | 'touch'): void => {
      automation.setMode(mode);
      if (!isPlaying) automation.play({ from: 0 });
    };
    const clear = (): void => void (confirm('Delete all recorded automation?') && automation.clear());
    return html`<div class="cluster transport" role="group" aria-label="Automation">
      ${button('record', 'Record automation', () => start(isRecording ? 'read' : 'touch'), isRecording)}
      ${button('run', 'Run automation', () => start('read'), isPlaying)}
      ${button('end', 'End automation', () => automation.stop())}
      ${this.hasLanes ? button('clear', 'Delete automation', clear) : nothing}
    </div>`;
  }

  dispose(): void {
    this.subscription.unsubscribe();
    for (const row of this.rows()) row.setAutomated(false);
  }
}
