import { css } from 'lit';

export const midi = css`
  .toolbar button[aria-pressed='true'] {
    background: var(--ink);
    color: var(--ground);
  }
  .picking .row,
  .picking .row * {
    cursor: pointer !important;
    touch-action: auto !important;
  }
  .picking .row:hover {
    background: var(--well);
  }
  .row[data-picked] {
    outline: 2px dashed var(--ink);
    outline-offset: -2px;
  }
  .row > button.source {
    grid-column: 1 / -1;
    justify-self: end;
    max-width: 100%;
    height: var(--target);
    padding: 0 8px;
    overflow: hidden;
    border-block: calc(var(--target) / 2 - 9px) solid transparent;
    border-radius: 9px / calc(var(--target) / 2);
    background: var(--well) padding-box;
    font-size: 10px;
    line-height: 18px;
    white-space: nowrap;
  }
  .row > button.source.dead {
    color: var(--muted);
    text-decoration: line-through;
  }
  .row:is(.knob, .vertical) > button.source {
    justify-self: center;
    margin-top: -3px;
  }
  dialog {
    width: min(320px, 100vw - 24px);
    padding: 14px;
    border: 1px solid var(--groove);
    border-radius: var(--parasync-radius, 8px);
    background: var(--surface);
    color: inherit;
  }
  dialog::backdrop {
    background: #00000066;
  }
  fieldset {
    display: grid;
    gap: 6px;
    min-width: 0;
    margin: 0 0 14px;
    padding: 0 4px;
    border: 0;
  }
  legend {
    padding: 4px 0 8px;
    color: var(--muted);
    overflow-wrap: anywhere;
  }
  fieldset label {
    display: flex;
    align-items: center;
    justify-content: space-between;
    min-height: var(--button);
  }
  fieldset hr {
    width: 100%;
    margin: 4px 0;
    border: 0;
    border-top: 1px solid var(--groove);
  }
  fieldset small {
    margin-inline: auto 8px;
    color: var(--muted);
    font-size: 12px;
  }
  dialog p {
    margin: 0 0 8px;
    color: var(--alarm);
  }
  dialog select {
    width: 150px;
  }
  dialog [type='number'] {
    width: 84px;
  }
  dialog :is(select, button, [type='number']) {
    height: var(--button);
    padding: 0 11px;
    border-radius: 5px;
    background: var(--well);
  }
  dialog .cluster {
    justify-content: end;
    padding: 0 4px;
  }
`;
