import { css } from 'lit';

export const base = css`
  :host {
    --accent: var(--parasync-accent, light-dark(#3f7fd4, #5c9cf0));
    --alarm: light-dark(#b3261e, #ff9c93);
    --row: 28px;
    /* The height of a button, and of a control within a row. */
    --button: 28px;
    --target: 24px;
    color: var(--ink);
    font: 13px/1.3 var(--parasync-font, system-ui, sans-serif);
  }
  @media (pointer: coarse) {
    :host {
      --row: 48px;
      --button: 44px;
      --target: 44px;
    }
  }
  *,
  ::before,
  ::after {
    box-sizing: border-box;
  }
  :host([hidden]),
  [hidden] {
    display: none !important;
  }
  input,
  select,
  button {
    min-width: 0;
    margin: 0;
    border: 0;
    color: inherit;
    font: inherit;
  }
  button,
  ::file-selector-button {
    cursor: pointer;
  }
  :focus-visible {
    outline: 2px solid var(--ink);
    outline-offset: 1px;
  }
  [role='alert'] {
    color: var(--alarm);
  }
`;

export const panelTheme = css`
  :host {
    --ground: var(--parasync-background, light-dark(#e7e5e0, #141518));
    --surface: var(--parasync-surface, light-dark(#f8f7f4, #202227));
    --ink: var(--parasync-text, light-dark(#22242a, #e8e9ec));
    --muted: var(--parasync-muted, light-dark(#585b63, #a4a8b1));
    --groove: color-mix(in srgb, var(--ink) 17%, var(--surface));
    --well: color-mix(in srgb, var(--ground) 70%, var(--surface));
    display: block;
    color-scheme: light dark;
    background: var(--ground);
  }
`;

/** A control has no background, so it takes its colours from the text around it. */
export const controlTheme = css`
  :host {
    --surface: var(--parasync-surface, Canvas);
    --ink: var(--parasync-text, currentColor);
    --muted: var(--parasync-muted, currentColor);
    --groove: color-mix(in srgb, var(--ink) 22%, transparent);
    --well: color-mix(in srgb, var(--ink) 9%, transparent);
    display: inline-block;
    max-width: 100%;
    vertical-align: top;
  }
  .row:not(.knob, .vertical),
  div.compound {
    width: 284px;
    min-width: 100%;
    max-width: 100%;
  }
  /* The panel covers the middle of a knob's ring with its own colour, which is quicker to paint. */
  .knob > .track::before {
    mask: radial-gradient(
      closest-side,
      transparent calc(100% - var(--thickness)),
      #000 calc(100% - var(--thickness) + 1px)
    );
  }
  .row.knob,
  .row.vertical {
    min-width: max(100%, var(--value-room));
  }
`;
