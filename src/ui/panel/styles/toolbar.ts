import { css } from 'lit';

export const toolbar = css`
  .top {
    display: flow-root;
    position: sticky;
    top: 0;
    z-index: 2;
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
    flex-wrap: wrap;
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
  .standing {
    display: flex;
    align-items: center;
    gap: 10px;
    margin-inline-end: auto;
  }
  .status {
    color: var(--muted);
    font-size: 12px;
  }
  .status > * + ::before {
    content: '·' / '';
    margin-inline: 3px 6px;
    color: var(--muted);
  }
  .status > :first-child::before {
    content: '';
    display: inline-block;
    width: 7px;
    height: 7px;
    margin-inline-end: 6px;
    border-radius: 50%;
    background: var(--alarm);
  }
  .status > .good:first-child::before {
    background: #36a567;
  }
  .status > .bad {
    color: var(--alarm);
    font-weight: 600;
  }
  .top button,
  ::slotted(button),
  ::slotted(select),
  input[type='search'] {
    min-width: var(--button);
    height: var(--button);
    padding: 0 11px;
    border: 0;
    border-radius: 5px;
    background: var(--surface);
    color: var(--ink);
    font: inherit;
  }
  ::slotted(button) {
    cursor: pointer;
  }
  .top button:hover:enabled:not([aria-disabled='true'], [aria-pressed='true'], .offer) {
    background: var(--groove);
  }
  button:is(:disabled, [aria-disabled='true']) {
    opacity: 0.45;
    cursor: default;
  }
  .top button.offer,
  ::slotted(.primary) {
    min-width: 64px;
    background: var(--ink);
    color: var(--ground);
    font-weight: 600;
  }
  ::slotted(select) {
    max-width: 160px;
    padding: 0 6px;
    text-overflow: ellipsis;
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
    flex-wrap: wrap;
    align-items: center;
    justify-content: end;
    gap: 4px 12px;
    margin: 0 12px 10px;
    padding: 4px;
    padding-inline-start: 12px;
    border-radius: 6px;
    background: var(--surface);
  }
  .notice p {
    flex: 1 1 200px;
    max-height: 25vh;
    margin: 4px 0;
    overflow-y: auto;
    overflow-wrap: anywhere;
  }
  .empty {
    margin: 0;
    padding: 48px 12px;
    color: var(--muted);
    text-align: center;
  }

  @media (max-width: 560px) {
    /* The title and the tools scroll away. The status and the notices stay. */
    .top {
      top: calc(-1 * var(--tools-end, 0px));
    }
    .toolbar {
      gap: 8px 6px;
      padding-bottom: 8px;
    }
    h1 {
      margin-inline-end: auto;
    }
    ::slotted(meter) {
      width: 56px;
    }
    .tools {
      flex: 1 0 100%;
    }
    input[type='search'] {
      flex: 1 0 100%;
    }
    .tools > :is(.cluster, button),
    .tools .cluster button {
      flex: auto;
    }
    .standing {
      flex: 1 0 100%;
      justify-content: space-between;
      order: 1;
    }
  }
`;
