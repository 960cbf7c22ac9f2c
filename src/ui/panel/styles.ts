import { css, unsafeCSS } from 'lit';
import { THUMB_PX } from './drag.js';

const track = css`
  height: 4px;
  border-radius: 2px;
  background: linear-gradient(var(--accent), var(--accent)) 0 /
    calc(var(--position) * (100% - var(--thumb)) + var(--thumb) / 2) 100% no-repeat var(--groove);
`;
const thumb = css`
  appearance: none;
  box-sizing: border-box;
  width: var(--thumb);
  height: 18px;
  margin-top: -7px;
  border: 1px solid light-dark(#00000066, #000000aa);
  border-radius: 3px;
  background: linear-gradient(var(--accent), var(--accent)) center / 2px 10px no-repeat light-dark(#fff, #dfe1e5);
  box-shadow: 0 1px 2px #00000040;
`;

export const styles = css`
  :host {
    --ground: var(--parasync-background, light-dark(#e7e5e0, #141518));
    --surface: var(--parasync-surface, light-dark(#f8f7f4, #202227));
    --ink: var(--parasync-text, light-dark(#22242a, #e8e9ec));
    --muted: var(--parasync-muted, light-dark(#585b63, #a4a8b1));
    --accent: var(--parasync-accent, light-dark(#3f7fd4, #5c9cf0));
    --groove: color-mix(in srgb, var(--ink) 17%, var(--surface));
    --well: color-mix(in srgb, var(--ground) 70%, var(--surface));
    --alarm: light-dark(#b3261e, #ff9c93);
    --thumb: ${unsafeCSS(THUMB_PX)}px;
    --row: 28px;
    display: block;
    color-scheme: light dark;
    background: var(--ground);
    color: var(--ink);
    font: 13px/1.3 var(--parasync-font, system-ui, sans-serif);
  }
  @media (pointer: coarse) {
    :host {
      --row: 36px;
    }
  }
  * {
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
  :focus-visible {
    outline: 2px solid var(--ink);
    outline-offset: 1px;
  }

  .top {
    position: sticky;
    top: 0;
    z-index: 1;
    background: var(--ground);
  }
  .toolbar {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px 14px;
    padding: 12px;
  }
  .tools {
    display: flex;
    gap: inherit;
  }
  .cluster {
    display: flex;
    align-items: center;
    gap: 4px;
  }
  h1 {
    margin: 0;
    overflow-wrap: anywhere;
    font-size: 15px;
    font-weight: 650;
    letter-spacing: 0.14em;
    text-transform: uppercase;
  }
  .status {
    margin-right: auto;
    color: var(--muted);
    font-size: 12px;
  }
  .status[data-status]::before {
    content: '';
    display: inline-block;
    width: 7px;
    height: 7px;
    margin-right: 6px;
    border-radius: 50%;
    background: var(--alarm);
  }
  .status[data-status='online']::before {
    background: #36a567;
  }
  button,
  ::slotted(button),
  input[type='search'],
  ::file-selector-button {
    height: 28px;
    padding: 0 11px;
    border: 0;
    border-radius: 5px;
    background: var(--surface);
    color: var(--ink);
    font: inherit;
  }
  button,
  ::slotted(button),
  ::file-selector-button {
    cursor: pointer;
  }
  button:hover:enabled {
    background: var(--groove);
  }
  button:disabled {
    opacity: 0.45;
    cursor: default;
  }
  ::slotted(.primary) {
    min-width: 64px;
    background: var(--ink);
    color: var(--ground);
    font-weight: 600;
  }
  ::slotted(meter) {
    width: 96px;
    height: 20px;
  }
  input[type='search'] {
    width: 180px;
  }
  ::placeholder {
    color: var(--muted);
  }
  .notice {
    display: flex;
    align-items: center;
    gap: 12px;
    margin: 0 12px 10px;
    padding: 4px 4px 4px 12px;
    border-radius: 6px;
    background: var(--surface);
  }
  .notice p {
    flex: 1;
    margin: 4px 0;
    overflow-wrap: anywhere;
  }
  [role='alert'] {
    color: var(--alarm);
  }
  .empty {
    margin: 0;
    padding: 48px 12px;
    color: var(--muted);
    text-align: center;
  }

  .sections,
  .wide .blocks {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 284px), 1fr));
    gap: 8px;
  }
  .sections {
    padding: 0 12px 12px;
  }
  section {
    min-width: 0;
    padding: 10px 8px 8px;
    border-radius: var(--parasync-radius, 8px);
    background: var(--surface);
    box-shadow: 0 1px 2px #00000018;
  }
  .wide {
    grid-column: 1 / -1;
  }
  .wide .blocks {
    grid-template-columns: repeat(auto-fill, minmax(min(100%, 380px), 1fr));
    gap: 8px;
  }
  .wide .block {
    padding: 4px;
    border: 1px solid var(--well);
    border-radius: 6px;
  }
  h2 {
    display: flex;
    align-items: center;
    gap: 0.4em;
    margin: 0 4px 6px;
    overflow-wrap: anywhere;
    font-size: 11px;
    font-weight: 650;
    letter-spacing: 0.1em;
    text-transform: uppercase;
  }
  h2 span {
    color: var(--muted);
    font-weight: 400;
  }
  h2::after {
    content: '';
    flex: 1;
    height: 2px;
    margin-left: 6px;
    border-radius: 1px;
    background: var(--accent);
    opacity: 0.55;
  }
  .block {
    min-width: 0;
    content-visibility: auto;
    contain-intrinsic-block-size: auto calc(var(--rows) * var(--row));
  }

  .row {
    display: grid;
    grid-template-columns: 31% minmax(0, 1fr) 68px;
    align-items: center;
    column-gap: 6px;
    min-height: var(--row);
    padding: 0 4px;
    border-radius: 5px;
  }
  .wide .row {
    grid-template-columns: 52% minmax(0, 1fr) 60px;
  }
  label {
    display: -webkit-box;
    overflow: hidden;
    color: var(--muted);
    font-size: 12px;
    line-height: 14px;
    overflow-wrap: anywhere;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
  }
  .row:hover label,
  .row:focus-within label {
    color: var(--ink);
  }
  .row p {
    grid-column: 1 / -1;
    margin: 0 0 4px;
    overflow-wrap: anywhere;
    font-size: 12px;
  }
  .unused {
    --accent: var(--groove) !important;
    font-style: italic;
  }
  .held {
    background: color-mix(in srgb, var(--accent) 12%, transparent);
    box-shadow: inset 0 0 0 1px var(--accent);
  }
  .row > :is([type='text'], select, button),
  .row > span {
    height: 24px;
    padding: 0 4px;
    border-radius: 4px;
    font-size: 12px;
    line-height: 24px;
    text-overflow: ellipsis;
  }
  .row > :focus-visible {
    outline-offset: -1px;
  }
  .row > span,
  .slider [type='text'] {
    overflow: hidden;
    background: none;
    font-variant-numeric: tabular-nums;
    text-align: right;
    white-space: nowrap;
  }
  .slider [type='text']:is(:hover, :focus) {
    background: var(--well);
  }
  .row.text > input,
  .row > select,
  .row > button {
    grid-column: 2 / -1;
    padding: 0 8px;
    background: var(--well);
  }
  .row > select {
    appearance: none;
    padding-right: 22px;
    cursor: pointer;
    background: conic-gradient(from -45deg at 50% 100%, var(--accent) 90deg, transparent 0) right 8px center / 9px 5px
      no-repeat var(--well);
  }
  option {
    background: var(--surface);
  }
  [type='file'] {
    color: transparent;
    font-size: 12px;
  }
  ::file-selector-button {
    height: 24px;
    background: var(--well);
  }

  [type='range'] {
    appearance: none;
    width: 100%;
    height: 24px;
    border-radius: 4px;
    background: none;
    cursor: ew-resize;
    touch-action: pan-y;
  }
  [type='range']::-webkit-slider-runnable-track {
    ${track}
  }
  [type='range']::-moz-range-track {
    ${track}
  }
  [type='range']::-webkit-slider-thumb {
    ${thumb}
  }
  [type='range']::-moz-range-thumb {
    ${thumb}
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
  @media (forced-colors: active) {
    [type='range'],
    [type='checkbox'],
    .row > select {
      appearance: auto;
    }
  }
  @media (max-width: 560px) {
    .top {
      position: static;
    }
    .toolbar {
      gap: 8px 6px;
    }
    .tools {
      flex: 1 0 100%;
    }
    input[type='search'] {
      flex: 1;
      width: 0;
    }
    /* Long lists tend to have long names, which would leave a fader too little travel. */
    .wide .row.slider {
      grid-template-columns: minmax(0, 1fr) 68px;
      padding-top: 4px;
    }
    .wide .slider label {
      grid-column: 1 / -1;
    }
    .cluster button {
      padding: 0 8px;
    }
    .status {
      flex: 1 1 20px;
      overflow: hidden;
      white-space: nowrap;
    }
  }
`;
