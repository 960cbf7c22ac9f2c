import { css } from 'lit';

export const sections = css`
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
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr));
    gap: 8px;
  }
  .wide .block {
    max-width: 760px;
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
    margin-inline-start: 6px;
    border-radius: 1px;
    background: var(--accent);
    opacity: 0.55;
  }
  .sections > .empty {
    grid-column: 1 / -1;
  }
  .block {
    display: flex;
    flex-wrap: wrap;
    place-content: start space-evenly;
    min-width: 0;
    content-visibility: auto;
    contain-intrinsic-block-size: auto calc(var(--rows) * var(--row));
  }
  /* An opened field may be wider than its knob, and would be cut off at the block's edge. */
  .block:focus-within,
  .block:has(> .row > p) {
    position: relative;
    content-visibility: visible;
  }
  /* A refusal lies over the rows below, rather than moving them from under the pointer. */
  .block > .row > p {
    position: absolute;
    z-index: 1;
    inset-inline: 4px;
    align-self: end;
    margin: 0;
    padding: 6px 8px;
    border: 1px solid;
    border-radius: 5px;
    background: var(--surface);
    translate: 0 100%;
    text-align: start;
    cursor: pointer;
  }
  .wide .block {
    justify-content: start;
  }
  .wide .row:not(.knob, .vertical) {
    grid-template-columns: minmax(0, 52%) minmax(60px, 1fr) minmax(0, var(--value-room));
  }
  @media (max-width: 560px) {
    /* Long lists tend to have long names, which would leave a fader too little travel. */
    .wide .row.slider.fader {
      grid-template-columns: minmax(60px, 1fr) minmax(0, var(--value-room));
      padding-top: 4px;
    }
    .wide .slider.fader label {
      grid-column: 1 / -1;
    }
  }
`;
