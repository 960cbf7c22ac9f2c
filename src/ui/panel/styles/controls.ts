import { css } from 'lit';

export const controls = css`
  .row > :is([type='text'], select, button, .value, output) {
    min-height: var(--target);
    padding: 0 3px;
    border-radius: 4px;
    line-height: var(--target);
    text-overflow: ellipsis;
  }
  .row > :not(.track):focus-visible {
    outline-offset: -1px;
  }
  /* In a right-to-left page a number keeps its sign in front, and its unit behind. */
  .value,
  output,
  select,
  option {
    unicode-bidi: plaintext;
  }
  .value {
    width: 100%;
    overflow: hidden;
    background: none;
    font-variant-numeric: tabular-nums;
    text-align: right;
    white-space: nowrap;
  }
  .row:dir(rtl) > .value {
    text-align: left;
  }
  .row:is(.knob, .vertical) > .value {
    margin-top: -5px;
    text-align: center;
  }
  input.value:read-write:hover {
    background: var(--well);
  }
  /* An opened field has more digits, and lies over its neighbours rather than moving them. */
  input.value:focus {
    z-index: 1;
    min-width: calc(var(--open-width) * 1ch + 10px);
    background: linear-gradient(var(--well), var(--well)) var(--surface);
  }
  .fader > .value {
    justify-self: end;
  }
  .row.text > input,
  .row.select > select,
  :is(.button, .momentary) > label + button {
    grid-column: 2 / -1;
    padding: 0 8px;
    background: var(--well);
  }
  .row > output {
    grid-column: 2 / -1;
    overflow-wrap: anywhere;
  }
  .momentary > button {
    touch-action: pan-y;
    user-select: none;
  }
  .row.momentary > button[aria-pressed='true'] {
    background: var(--groove);
    box-shadow: inset 0 0 0 2px var(--accent);
  }
  .row.select > select {
    appearance: none;
    padding-inline-end: 22px;
    cursor: pointer;
    background: conic-gradient(from -45deg at 50% 100%, var(--accent) 90deg, transparent 0) right 8px center / 9px 5px
      no-repeat var(--well);
  }
  .row.select:dir(rtl) > select {
    background-position: left 8px center;
  }
  option {
    background: var(--surface);
    color: var(--parasync-text, CanvasText);
  }
  [type='file'] {
    color: transparent;
  }
  ::file-selector-button {
    height: var(--target);
    padding: 0 11px;
    border: 0;
    border-radius: 5px;
    background: var(--well);
    color: var(--parasync-text, CanvasText);
    font: inherit;
  }
  [type='checkbox'] {
    appearance: none;
    width: 34px;
    height: 18px;
    border-radius: 9px;
    cursor: pointer;
    background: radial-gradient(circle, var(--muted) 5.5px, transparent 6.5px) left / 18px no-repeat var(--groove);
  }
  [type='checkbox']:checked {
    background: radial-gradient(circle, #fff 5.5px, transparent 6.5px) right / 18px no-repeat var(--accent);
  }
  [type='checkbox']:dir(rtl) {
    scale: -1 1;
  }
  @media (pointer: coarse) {
    /* A clear border makes the target larger than the switch. */
    .row > [type='checkbox'] {
      width: 44px;
      height: 44px;
      border: solid transparent;
      border-width: 13px 5px;
      border-radius: 14px / 22px;
      background-clip: padding-box;
    }
    .row.select > select,
    :is(.button, .momentary) > label + button {
      border-radius: 6px;
    }
    /* The digits stay close to their knob, and the rest of the target lies below them. */
    .row:is(.knob, .vertical) > .value {
      margin-top: -3px;
      padding-bottom: 20px;
      line-height: 24px;
    }
  }
  @media (forced-colors: active) {
    [type='checkbox'],
    .row.select > select {
      appearance: auto;
    }
  }
`;
