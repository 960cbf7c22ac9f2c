import { css } from 'lit';

export const rows = css`
  .row {
    --value-room: calc(var(--value-width, 8.4) * 1ch + 8px);
    display: grid;
    grid-template-columns: minmax(0, 31%) minmax(60px, 1fr) minmax(0, var(--value-room));
    align-items: center;
    column-gap: 6px;
    width: 100%;
    min-height: var(--row);
    padding: 0 4px;
    border-radius: 5px;
    font-size: 12px;
  }
  .row.knob,
  .row.vertical {
    grid-template-columns: minmax(0, 1fr);
    place-content: start;
    justify-items: center;
    row-gap: 3px;
    width: max(25%, var(--value-room));
    max-width: 100%;
    padding: 6px 0 2px;
    text-align: center;
  }
  .row > label {
    color: var(--muted);
    line-height: 14px;
    overflow-wrap: anywhere;
  }
  :is(.knob, .vertical) > label {
    font-size: 11px;
  }
  .row:hover > label,
  .row:focus-within > label {
    color: var(--ink);
  }
  .row p {
    grid-column: 1 / -1;
    margin: 0 0 4px;
    overflow-wrap: anywhere;
  }
  .locked > :not(label, .value, output) {
    --accent: var(--muted);
    opacity: 0.5;
  }
  .row > :is(:disabled, [aria-disabled='true']) {
    pointer-events: none;
  }
  /* Without a cap, a fader is a meter. */
  .row.locked:not(.knob) > .track::after {
    display: none;
  }
  .row.locked {
    cursor: not-allowed;
  }
  .unused {
    --accent: var(--groove) !important;
    font-style: italic;
  }
  .held {
    background: color-mix(in srgb, var(--accent) 12%, transparent);
    box-shadow: inset 0 0 0 1px var(--accent);
  }
`;
