import { domainOf, textOf, type Hold, type Parameter } from '../../index.js';

const PERCENT = 0.01;
/** Up to this many states, as many as a MIDI controller has, an arrow visits each. */
const FEW_STATES = 128;
/** Positions this close are one place, whatever the rounding on the way there. */
const SAME = 1e-9;

/** How far a step goes. `nudge` is one state where there are states, and `fine` is too. */
export type StepSize = 'fine' | 'nudge' | 'arrow' | 'page';

const SHARES: Readonly<Record<StepSize, number>> = { fine: 0.001, nudge: PERCENT, arrow: PERCENT, page: 0.1 };

/** The values of the marks that the parameter prints. The key may hold anything else, too. */
export function markedValues(parameter: Parameter): number[] {
  const { marks } = parameter.metadata;
  if (!Array.isArray(marks) || domainOf(parameter).control !== 'slider') return [];
  return (marks as ({ value?: unknown; label?: unknown } | null)[]).flatMap((mark) =>
    typeof mark?.value === 'number' && textOf(parameter, mark.value) === mark.label ? mark.value : [],
  );
}

/** Where a fill starts. A plug-in's pan or detune is a position that only its format or its choices put around 0. */
export function anchorOf(parameter: Parameter): number {
  const { anchor, hasPosition, choices, fromPosition } = domainOf(parameter);
  if (anchor || !hasPosition || !(choices || parameter.metadata.format)) return anchor;
  const [low, high] = [0, 1].map((end) => parseFloat(textOf(parameter, fromPosition(end))));
  return low! < 0 && low === -high! ? 0.5 : 0;
}

/** The values that a step does not pass over: the default, the marks, 0 dB, and 0 in a range around it. */
function stopsOf(parameter: Parameter): number[] {
  const { initial, anchor, control, fromPosition } = domainOf(parameter);
  if (control !== 'slider') return [];
  const stops = [initial as number, ...markedValues(parameter)];
  if (anchor) stops.push(0);
  else if (anchorOf(parameter)) stops.push(fromPosition(0.5) as number);
  if (parameter.spec.type === 'decibel') stops.push(1);
  return stops;
}

export function wraps({ spec }: Parameter): boolean {
  return 'wrap' in spec && spec.wrap === true;
}

/** 28 rather than 28.000000000000004, which a number input would show. The ends stay as they are. */
function roundValueAt(parameter: Parameter, position: number): number {
  const { toPosition, fromPosition } = domainOf(parameter);
  const value = fromPosition(position) as number;
  const rounded = +value.toPrecision(12);
  return position > 0 && position < 1 && Math.abs(toPosition(rounded) - position) < SAME / 10 ? rounded : value;
}

/** For a range that reads as a few texts: the nearest position in that direction with another one, or else the end. */
function nextText(parameter: Parameter, direction: number, count: number): number {
  const { fromPosition } = domainOf(parameter);
  const stride = direction / (2 * count);
  let position = parameter.normalized + stride;
  while (position > 0 && position < 1 && textOf(parameter, fromPosition(position)) === parameter.text)
    position += stride;
  return Math.min(1, Math.max(0, position));
}

/** Moves one step up (1) or down (-1): by at least one state, and no further than the next stop. */
export function step(parameter: Parameter, direction: number, size: StepSize, grip: Hold): void {
  const { states, toPosition, fromPosition } = domainOf(parameter);
  const isOneState = states > 0 && size !== 'page' && (size !== 'arrow' || states <= FEW_STATES);
  if (isOneState) return void grip.nudge(direction);
  const texts = states ? 0 : (parameter.metadata.format?.texts?.length ?? 0);
  if (texts > 1 && (size !== 'page' || texts < 10))
    return void grip.setNormalized(nextText(parameter, direction, texts));
  const from = parameter.normalized;
  // Rounding keeps a hundred steps from stopping just short of the end.
  const aim = +(from + direction * SHARES[size]).toFixed(11);
  let reach = (states ? Math.abs(toPosition(fromPosition(aim)) - from) : SHARES[size]) + SAME;
  let landing: number | undefined;
  for (const stop of stopsOf(parameter)) {
    const distance = (toPosition(stop) - from) * direction;
    if (distance > SAME && distance <= reach) [landing, reach] = [stop, distance];
  }
  const target = wraps(parameter) && (aim < 0 || aim > 1) ? aim - direction : aim;
  if (landing !== undefined) grip.set(landing);
  else if (!states) grip.set(roundValueAt(parameter, target));
  else if (fromPosition(target) === parameter.value) grip.nudge(direction);
  else grip.setNormalized(target);
}
