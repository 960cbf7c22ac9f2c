import { css } from 'lit';

export const time = css`
  .toolbar .fade {
    width: 68px;
    height: var(--button);
    padding: 0 0 0 8px;
    border: 0;
    border-radius: 5px;
    background: var(--surface);
    color: var(--ink);
    font: inherit;
  }
  .top .transport button {
    display: grid;
    place-content: center;
    padding: 0;
  }
  .transport button::before {
    content: '';
    width: 11px;
    height: 11px;
    background: currentColor;
    forced-color-adjust: none;
  }
  .transport .record::before {
    border-radius: 50%;
  }
  .transport .record:not([aria-pressed='true'])::before {
    background: var(--alarm);
  }
  .transport .run::before {
    clip-path: polygon(10% 0, 100% 50%, 10% 100%);
  }
  .transport .clear::before {
    clip-path: polygon(
      0 15%,
      15% 0,
      50% 35%,
      85% 0,
      100% 15%,
      65% 50%,
      100% 85%,
      85% 100%,
      50% 65%,
      15% 100%,
      0 85%,
      35% 50%
    );
  }
  .top .transport [aria-pressed='true'] {
    background: var(--ink);
    color: var(--ground);
  }
  .top .transport .record[aria-pressed='true'] {
    background: var(--alarm);
  }
  .automated > label::after {
    content: '';
    display: inline-block;
    width: 6px;
    height: 6px;
    margin-inline-start: 4px;
    border-radius: 50%;
    background: var(--alarm);
    vertical-align: 1px;
  }
`;
