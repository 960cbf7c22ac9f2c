import { domainOf, hold, type Hold, type Parameter, type ParameterDomain } from '../../index.js';
import { isMovable, setAttribute, type Handler, type Wiring } from './handler.js';
import { followPointer } from './pointer.js';
import { endSteps, Stepper } from './stepper.js';

/** Assistive technology moves an input without a step by 1% or more, which leaves one of this many states. */
const MAX_STEPPED_STATES = 101;

/** The arrows that point against their usual way on this slider, as they do for the browser's own keys. */
function reversedArrows(input: HTMLInputElement): string[] {
  const { direction, writingMode } = getComputedStyle(input);
  const [across, upright] = [
    ['ArrowLeft', 'ArrowRight'],
    ['ArrowUp', 'ArrowDown'],
  ];
  const isRtl = direction === 'rtl';
  if (writingMode === 'sideways-lr') return isRtl ? [...across, ...upright] : across;
  if (/^(vertical|sideways)/.test(writingMode)) return isRtl ? [] : upright;
  return isRtl ? across : [];
}

/** The distance between a few evenly spaced states. It is rounded down, so that the last one is within the input's range. */
function stepOf({ states, toPosition, fromPosition }: ParameterDomain): string {
  if (states < 2 || states > MAX_STEPPED_STATES) return 'any';
  const places = Array.from({ length: states }, (_, i) => i / (states - 1));
  const isEven = places.every((place) => Math.abs(toPosition(fromPosition(place)) - place) < 1e-9);
  return isEven ? `${Math.floor(1e12 / (states - 1)) / 1e12}` : 'any';
}

/** A range input runs over positions, so that it follows the parameter's scale. The browser does the dragging. */
export function rangeControl(input: HTMLInputElement, parameter: Parameter, { on, attempt }: Wiring): Handler {
  Object.assign(input, { min: '0', max: '1' });
  const stepper = new Stepper(input, parameter, 'arrow');
  let shownDomain: ParameterDomain | undefined;
  /** The pointer that is down. If its hold has ended, it was meant for the parameter's former target. */
  let drag: { stop(): void; readonly grip: Hold } | undefined;
  const release = (): void => {
    const ended = drag;
    drag = undefined;
    ended?.stop();
    ended?.grip.end();
  };
  on('pointerdown', (event) => {
    if (event.button !== 0 || drag || !isMovable(parameter)) return;
    endSteps();
    drag = { grip: hold(parameter, { origin: input }), stop: followPointer(input, event, { end: release }) };
  });
  on('input', () =>
    attempt(() => {
      if (drag) return void drag.grip.setNormalized(input.valueAsNumber);
      const { value, normalized } = parameter;
      const moved = input.valueAsNumber - normalized;
      parameter.setNormalized(input.valueAsNumber, input);
      // Assistive technology sends no keys, and its step may be too small to leave an uneven state.
      const isStuck = parameter.value === value && Math.abs(moved) > 1e-6;
      if (isStuck && input.step === 'any' && shownDomain?.states && shownDomain.states <= MAX_STEPPED_STATES)
        parameter.nudge(Math.sign(moved), input);
    }),
  );
  on('keydown', (event) => attempt(() => stepper.sliderKeyDown(event, reversedArrows(input))));
  on('keyup', (event) => stepper.keyUp(event));
  on('wheel', (event) => input.matches(':focus') && attempt(() => stepper.wheel(event)));
  on('blur', () => stepper.end());
  return {
    refresh(): void {
      const domain = domainOf(parameter);
      if (domain !== shownDomain) input.step = stepOf((shownDomain = domain));
      input.valueAsNumber = parameter.normalized;
      setAttribute(input, 'aria-valuetext', parameter.text || 'unused');
    },
    release(): void {
      release();
      stepper.end();
    },
    abandon(): void {
      drag?.grip.end();
      stepper.abandon();
    },
  };
}
