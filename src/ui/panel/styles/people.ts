import { css } from 'lit';

export const people = css`
  .standing:has(.people) {
    flex-wrap: wrap;
    row-gap: 4px;
    min-width: 0;
  }
  .people {
    display: flex;
    flex-wrap: wrap;
    gap: 4px;
    margin: 0;
    padding: 0;
    font-size: 12px;
    list-style: none;
  }
  .people li {
    display: flex;
    gap: 0.3em;
    padding: 2px 8px;
    border-radius: 10px;
    background: var(--surface);
  }
  .people .you,
  .holder bdi {
    background: var(--ink);
    color: var(--surface);
    font-weight: 600;
  }
  bdi {
    display: block;
    max-width: 12em;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .held:has(> .holder) {
    position: relative;
  }
  .held > .holder {
    position: absolute;
    inset-block-start: 0;
    inset-inline-start: 31%;
    display: flex;
    gap: 2px;
    max-width: 69%;
    opacity: 1;
    font-size: 10px;
    line-height: 12px;
    pointer-events: none;
  }
  .held:is(.knob, .vertical) > .holder {
    inset-inline-start: 0;
    max-width: 100%;
  }
  .holder bdi {
    padding: 0 5px;
    border-radius: 3px;
  }
  @media (max-width: 560px) {
    .people {
      flex-basis: 100%;
      order: 1;
    }
  }
`;
