import { css } from 'lit';

export const compounds = css`
  .compound {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 8px;
    width: 100%;
    padding: 10px 12px 6px;
    border-radius: 5px;
    font-size: 12px;
  }
  .compound > .caption {
    margin-inline-start: -8px;
    color: var(--muted);
    overflow-wrap: anywhere;
  }
  .surface {
    position: relative;
    height: 132px;
    border-radius: 5px;
    box-shadow: inset 0 0 0 1px var(--groove);
    cursor: crosshair;
    touch-action: pan-y;
    user-select: none;
    -webkit-user-select: none;
    -webkit-tap-highlight-color: transparent;
    forced-color-adjust: none;
  }
  .pad {
    --color: var(--accent);
    background:
      linear-gradient(var(--groove), var(--groove)) center / 100% 1px no-repeat,
      linear-gradient(var(--groove), var(--groove)) center / 1px 100% no-repeat var(--well);
  }
  .shade {
    background: linear-gradient(transparent, #000), linear-gradient(90deg, #fff, hsl(var(--hue) 100% 50%));
  }
  .surface.hue {
    height: var(--target);
    background: linear-gradient(90deg, #f00, #ff0, #0f0, #0ff, #00f, #f0f, #f00) center / 100% 12px no-repeat;
    box-shadow: none;
    cursor: ew-resize;
  }
  .hue > i {
    --color: hsl(var(--hue) 100% 50%);
  }
  /* The thumb takes a press over a whole target, of which only the middle is drawn. */
  .surface > i {
    position: absolute;
    left: calc(var(--x) * 100% - var(--target) / 2);
    bottom: calc(var(--y) * 100% - var(--target) / 2);
    width: var(--target);
    height: var(--target);
    background: radial-gradient(circle, var(--color) 5.5px, #fff 6.5px 8px, #000000aa 8.5px 9px, transparent 9.5px);
    touch-action: none;
  }
  .compound.locked > .surface {
    cursor: not-allowed;
  }
  .compound.locked > .surface > i {
    scale: 0.6;
    touch-action: pan-y;
  }
  .compound.locked > :is(.footer, .caption) {
    opacity: 1;
  }
  .footer {
    display: flex;
    gap: 6px;
  }
  .footer > * {
    min-height: var(--target);
    padding: 0 8px;
    border-radius: 4px;
    background: var(--well);
  }
  .footer > input {
    flex: 1;
    width: 0;
    font-variant-numeric: tabular-nums;
  }
  .footer > input:read-only {
    background: none;
  }
  .hue + .footer::before {
    content: '';
    width: var(--target);
    border-radius: 4px;
    background: var(--color);
    box-shadow: inset 0 0 0 1px var(--groove);
    forced-color-adjust: none;
  }
  .footer > [aria-expanded='true'] {
    background: var(--groove);
  }
  .compound > p {
    margin: 0;
    overflow-wrap: anywhere;
  }
  /* A part shows while it can be picked for MIDI, and once it has a mapping, automation or modulation. */
  .row[data-folded]:not(.picking *, .automated, :has(> button, .modulation)) {
    display: none;
  }
  .picking .compound {
    opacity: 0.5;
    pointer-events: none;
  }
  @media (forced-colors: active) {
    .pad {
      --accent: Highlight;
      --groove: CanvasText;
      --well: Canvas;
    }
  }
`;
