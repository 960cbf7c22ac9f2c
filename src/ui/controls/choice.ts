import type { Parameter } from '../../synapse/parameter.js';
import { printValue } from '../../synapse/text.js';
import { domainOf } from '../../types/catalogue.js';
import type { Domain } from '../../types/domain.js';
import type { ParameterValue } from '../../types/spec.js';
import type { Control, Wiring } from './control.js';

const MAX_LISTED_NUMBERS = 1000;

/** The values that a select can offer: a list of choices, or the few states of a number. */
export function optionsOf(domain: Domain): readonly ParameterValue[] {
  const { choices, axis } = domain;
  if (choices || !axis || axis.count > MAX_LISTED_NUMBERS) return choices ?? [];
  const lowest = axis.fromPosition(0);
  return Array.from({ length: axis.count }, (_, steps) => axis.move(lowest, steps, false));
}

/** Options that the page wrote are kept if they are the parameter's values; otherwise the options are made here. */
export function selectControl(select: HTMLSelectElement, parameter: Parameter, { on, attempt }: Wiring): Control {
  let values = new Map<string, ParameterValue>();
  let listed: [Parameter['spec'], Parameter['metadata']] | undefined;
  let areAuthored = select.options.length > 0;
  on('change', () => attempt(() => parameter.set(values.get(select.value), select)));
  return {
    refresh(): void {
      const { spec, metadata } = parameter;
      if (listed?.[0] !== spec || listed[1] !== metadata) {
        listed = [spec, metadata];
        const domain = domainOf(parameter);
        values = new Map(optionsOf(domain).map((value) => [`${value}`, value]));
        areAuthored &&= [...select.options].every((option) => values.has(option.value));
        if (!areAuthored)
          select.replaceChildren(
            ...Array.from(values, ([key, value]) => new Option(printValue(domain, value, metadata), key)),
          );
      }
      select.value = `${parameter.value}`;
    },
  };
}

export function checkboxControl(input: HTMLInputElement, parameter: Parameter, { on, attempt }: Wiring): Control {
  on('change', () => attempt(() => parameter.setNormalized(+input.checked, input)));
  return { refresh: () => void (input.checked = parameter.normalized >= 0.5) };
}

/** A button fires a trigger, and steps anything else to its next state. */
export function buttonControl(button: HTMLElement, parameter: Parameter, { on, attempt }: Wiring): Control {
  on('click', () =>
    attempt(() => (domainOf(parameter).isTrigger ? parameter.set(undefined, button) : parameter.cycle(1, button))),
  );
  return {
    refresh(): void {
      if (typeof parameter.value === 'boolean') button.setAttribute('aria-pressed', `${parameter.value}`);
    },
  };
}
