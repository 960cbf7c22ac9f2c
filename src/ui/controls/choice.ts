import { domainOf, textOf, type Parameter, type ParameterDomain, type ParameterValue } from '../../index.js';
import type { Handler, Wiring } from './handler.js';

const MAX_LISTED_NUMBERS = 1000;

/** The values that a select can offer: a list of choices, or the few states of a number. */
export function optionsOf({ choices, states, fromPosition }: ParameterDomain): readonly ParameterValue[] {
  if (choices || !states || states > MAX_LISTED_NUMBERS) return choices ?? [];
  // States can share the positions unevenly, so each stretch that has more than one is halved until all are found.
  const found = new Set([0, 1].map(fromPosition));
  const stretches: [number, number][] = [[0, 1]];
  for (const [start, end] of stretches) {
    const middle = (start + end) / 2;
    if (found.size === states) break;
    if (middle === start || middle === end || fromPosition(start) === fromPosition(end)) continue;
    found.add(fromPosition(middle));
    stretches.push([start, middle], [middle, end]);
  }
  return ([...found] as number[]).sort((a, b) => a - b);
}

/** Options that the page wrote are kept if they are the parameter's values; otherwise the options are made here. */
export function selectControl(select: HTMLSelectElement, parameter: Parameter, { on, attempt }: Wiring): Handler {
  let values = new Map<string, ParameterValue>();
  let listed: [Parameter['spec'], Parameter['metadata']] | undefined;
  let areAuthored = select.options.length > 0;
  on('change', () => attempt(() => parameter.set(values.get(select.value), select)));
  return {
    refresh(): void {
      const { spec, metadata } = parameter;
      if (listed?.[0] !== spec || listed[1] !== metadata) {
        listed = [spec, metadata];
        values = new Map(optionsOf(domainOf(parameter)).map((value) => [`${value}`, value]));
        areAuthored &&= [...select.options].every((option) => values.has(option.value));
        if (!areAuthored)
          select.replaceChildren(
            ...Array.from(values, ([key, value]) => new Option(textOf(parameter, value) || key, key)),
          );
      }
      select.value = `${parameter.value}`;
    },
    abandon(): void {
      // Losing the focus is the only way to close a list that is open.
      if (!select.matches(':focus')) return;
      select.blur();
      select.focus({ preventScroll: true });
    },
  };
}

export function checkboxControl(input: HTMLInputElement, parameter: Parameter, { on, attempt }: Wiring): Handler {
  on('change', () => attempt(() => parameter.setNormalized(+input.checked, input)));
  return { refresh: () => void (input.checked = parameter.normalized >= 0.5) };
}
