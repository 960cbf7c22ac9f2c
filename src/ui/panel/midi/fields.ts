// The labelled inputs of the dialog. Each shows the mapping again after a change that was refused.
import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';

interface NumberField {
  readonly value: number;
  readonly min: number;
  readonly max: number;
  readonly step?: number | 'any';
  /** What the number stands for. */
  readonly meaning?: string;
}

export function renderChoice<Key extends string>(
  name: string,
  options: Iterable<readonly [key: string, text: string]>,
  value: Key,
  pick: (value: Key) => void,
): TemplateResult {
  return html`<label>
    ${name}
    <select
      aria-label=${name}
      @change=${(event: Event): void => pick((event.target as HTMLSelectElement).value as Key)}
    >
      ${Array.from(options, ([key, text]) => html`<option value=${key} .selected=${live(key === value)}>${text}</option>`)}
    </select>
  </label>`;
}

export function renderSwitch(name: string, isOn: boolean, flip: () => void): TemplateResult {
  return html`<label>${name} <input type="checkbox" role="switch" .checked=${live(isOn)} @change=${flip} /></label>`;
}

export function renderNumber(
  name: string,
  { value, min, max, step = 1, meaning }: NumberField,
  enter: (value: number) => void,
): TemplateResult {
  const change = (event: Event): void => {
    const typed = (event.target as HTMLInputElement).valueAsNumber;
    enter(Number.isNaN(typed) ? value : Math.min(max, Math.max(min, typed)));
  };
  return html`<label>
    ${name} ${meaning ? html`<small>${meaning}</small>` : nothing}
    <input
      type="number"
      aria-label=${name}
      min=${min}
      max=${max}
      step=${step}
      .value=${live(`${value}`)}
      @change=${change}
    />
  </label>`;
}
