import { css } from 'lit';

/** The overlay lies on a track. Its ::before is the range, and its ::after the dot. */
export const modulation = css`
  .modulation,
  .modulation::before,
  .modulation::after {
    content: '';
    position: absolute;
    inset: 0;
    pointer-events: none;
  }
  .modulation {
    --range: color-mix(in srgb, var(--ink) 60%, transparent);
    --dot: radial-gradient(circle closest-side, var(--ink) 3px, var(--surface) 3.5px 4px, transparent 4.5px);
    z-index: 1;
  }
  .modulation::before {
    background: var(--range);
  }
  .modulation::after {
    background: var(--dot) center / 9px 9px no-repeat;
  }
  .fader .modulation::before {
    inset-block: calc(50% - 12px) calc(50% + 10px);
    inset-inline: calc(var(--from) * 100%) calc(100% - var(--to) * 100%);
  }
  .fader .modulation::after {
    inset-block: calc(50% - 15.5px) auto;
    inset-inline: calc(var(--heard) * 100% - 4.5px) auto;
    width: 9px;
    height: 9px;
  }
  .vertical .modulation::before {
    inset: calc(100% - var(--to) * 100%) calc(50% - 17px) calc(var(--from) * 100%) calc(50% + 15px);
  }
  .vertical .modulation::after {
    inset: auto auto calc(var(--heard) * 100% - 4.5px) calc(50% + 11.5px);
    width: 9px;
    height: 9px;
  }
  .knob .modulation::before {
    inset: -4px;
    background: conic-gradient(
      from -135deg,
      transparent calc(var(--from) * 270deg),
      var(--range) 0 calc(var(--to) * 270deg),
      transparent 0
    );
    mask: radial-gradient(
      closest-side,
      transparent calc(100% - 3px),
      #000 calc(100% - 2px) calc(100% - 0.5px),
      transparent
    );
  }
  .knob .modulation::after {
    inset: -7px calc(50% - 4.5px);
    background-position: top;
    rotate: calc(var(--heard) * 270deg - 135deg);
  }

  .routes {
    margin: 0 12px 12px;
  }
  .routes > div {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 284px), 1fr));
    column-gap: 24px;
  }
  .routes > p {
    margin: 4px;
    color: var(--muted);
    font-size: 12px;
  }
  .route {
    display: flex;
    align-items: end;
    gap: 4px;
    margin-bottom: 6px;
  }
  .route > .row.slider {
    grid-template-columns: minmax(60px, 1fr) 7ch;
    width: auto;
    min-width: 0;
    flex: 1;
  }
  .route label {
    grid-column: 1 / -1;
    margin-bottom: 4px;
  }
  .route > button,
  .sources form > * {
    height: var(--button);
    min-width: var(--button);
    padding: 0 11px;
    border-radius: 5px;
    background: var(--well);
  }
  dialog.sources {
    width: min(340px, 100vw - 24px);
    padding: 14px;
    border: 1px solid var(--groove);
    border-radius: var(--parasync-radius, 8px);
    background: var(--surface);
    color: inherit;
    text-align: start;
  }
  /* The control stays in sight, and shows what a depth does. */
  dialog.sources::backdrop {
    background: #00000026;
  }
  @media (max-width: 560px) {
    dialog.sources {
      margin-bottom: 12px;
    }
  }
  .sources h2 {
    margin: 0 4px 12px;
    font-size: 11px;
    font-weight: 650;
    letter-spacing: 0.1em;
    text-transform: uppercase;
  }
  .sources > p {
    margin: 0 4px;
    overflow-wrap: anywhere;
  }
  .sources form {
    display: flex;
    justify-content: end;
    gap: 6px;
    margin-top: 10px;
  }
  .sources form > select {
    flex: 1;
    width: 0;
  }
  .sources optgroup {
    background: var(--surface);
  }
`;
