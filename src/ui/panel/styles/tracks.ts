import { css } from 'lit';

/** A track is exactly as long as its travel. Its ::before is the fill, its ::after the cap, and its children are markers. */
export const tracks = css`
  .track {
    --low: min(var(--anchor), var(--position));
    --high: max(var(--anchor), var(--position));
    --thickness: 4px;
    --cap: light-dark(#fff, #dfe1e5);
    position: relative;
    border-radius: 4px;
    user-select: none;
    -webkit-user-select: none;
    -webkit-tap-highlight-color: transparent;
  }
  .slider > .track {
    touch-action: pan-y;
  }
  .meter > .track {
    --thickness: 8px;
  }
  .track::before,
  .slider > .track::after,
  .track > i {
    content: '';
    position: absolute;
  }
  .track::before {
    background: var(--accent);
  }
  .slider > .track::after {
    border: 1px solid light-dark(#00000066, #000000aa);
    border-radius: 3px;
    box-shadow: 0 1px 2px #00000040;
  }
  .tick {
    --size: 2px;
    color: var(--muted);
  }
  .pickup {
    --size: 4px;
    color: var(--ink);
  }

  .fader > .track {
    height: var(--target);
    margin: 0 5px;
    background: linear-gradient(var(--groove), var(--groove)) center / 100% var(--thickness) no-repeat;
  }
  .slider.fader > .track {
    cursor: ew-resize;
  }
  .fader > .track::before {
    inset-block: calc(50% - var(--thickness) / 2);
    inset-inline: calc(var(--low) * 100%) calc(100% - var(--high) * 100%);
  }
  .fader > .track::after {
    inset-block: calc(50% - 9px);
    inset-inline-start: calc(var(--position) * 100% - 5px);
    width: 10px;
    background: linear-gradient(var(--accent), var(--accent)) center / 2px 10px no-repeat var(--cap);
  }
  .fader i {
    inset-block: calc(50% + 4px) calc(50% - 10px);
    inset-inline-start: calc(var(--at) * 100% - var(--size) / 2);
    width: var(--size);
    background: currentColor;
  }

  .slider:is(.vertical, .knob) > .track {
    cursor: ns-resize;
  }
  .vertical > .track {
    width: max(32px, var(--target));
    /* At twice its width or more, a track is dragged as a fader. */
    height: max(84px, 2.25 * var(--target));
    margin: 6px 0 8px;
    background: linear-gradient(var(--groove), var(--groove)) center / var(--thickness) 100% no-repeat;
  }
  .vertical > .track::before {
    inset: calc(100% - var(--high) * 100%) calc(50% - var(--thickness) / 2) calc(var(--low) * 100%);
  }
  .vertical > .track::after {
    inset: auto calc(50% - 12px) calc(var(--position) * 100% - 6px);
    height: 12px;
    background: linear-gradient(var(--accent), var(--accent)) center / 16px 2px no-repeat var(--cap);
  }
  .vertical i {
    inset: auto calc(50% - 16px) calc(var(--at) * 100% - var(--size) / 2);
    height: var(--size);
    border-inline: 9px solid;
  }

  .knob > .track {
    width: 48px;
    height: 48px;
    margin-top: 4px;
    border-radius: 50%;
  }
  .knob > .track::before {
    inset: 0;
    border-radius: 50%;
    background:
      radial-gradient(
        closest-side,
        var(--surface) calc(100% - var(--thickness) - 0.5px),
        transparent calc(100% - var(--thickness) + 0.5px)
      ),
      conic-gradient(
        from -135deg,
        var(--groove) calc(var(--low) * 270deg),
        var(--accent) 0 calc(var(--high) * 270deg),
        var(--groove) 0 270deg,
        transparent 0
      );
  }
  .slider.knob > .track::after {
    inset: 7px;
    border-color: light-dark(#00000050, #000000aa);
    border-radius: 50%;
    background: linear-gradient(var(--pointer), var(--pointer)) top 2px center / 3px 11px no-repeat
      light-dark(#fff, #3d4049);
    box-shadow: none;
    rotate: calc(var(--position) * 270deg - 135deg);
    --pointer: light-dark(#22242a, #f2f3f5);
  }
  .knob i {
    inset: -4px calc(50% - var(--size) / 2);
    border-top: 4px solid;
    rotate: calc(var(--at) * 270deg - 135deg);
  }
  .knob .pickup {
    border-top-width: 9px;
  }

  @media (forced-colors: active) {
    .track {
      --accent: Highlight;
      --groove: GrayText;
      --muted: CanvasText;
      --ink: CanvasText;
      forced-color-adjust: none;
    }
  }
`;
