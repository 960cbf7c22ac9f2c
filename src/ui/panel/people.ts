// Who is here, and who holds what. A name is text, in a box of its own so that its direction marks reach nothing else.
import { html, nothing, type TemplateResult } from 'lit';
import type { Parameter } from '../../index.js';
import type { Peer } from '../../network/index.js';

const DIRECTION_MARKS = /[\u202a-\u202e\u2066-\u2069]/g;
const MOST_NAMES = 8;

function nameBox(textContent: string): HTMLElement {
  return Object.assign(document.createElement('bdi'), { textContent });
}

/** The names of those who hold a parameter's state. */
export function holdersAmong(peers: readonly Peer[], parameter: Parameter): string[] {
  const paths = [parameter, ...parameter.partners].map(({ path }) => path);
  return [...new Set(peers.filter(({ holds }) => paths.some((path) => holds.includes(path))).map(({ name }) => name))];
}

export function holderNote(names: readonly string[]): string {
  const who = names.join(' and ').replace(DIRECTION_MARKS, '') || 'Someone else';
  return `${who} ${names.length > 1 ? 'are' : 'is'} holding this.`;
}

/** The names on a control that others hold. It lies over the control, so that nothing moves when it comes. */
export class HolderTag {
  private tag: HTMLElement | undefined;
  private shown = '';

  constructor(private readonly parent: HTMLElement) {}

  show(names: readonly string[]): void {
    const key = names.join('\n');
    if (key === this.shown && (!key || this.tag?.parentNode)) return;
    this.shown = key;
    this.tag?.remove();
    if (!key) return;
    this.tag = Object.assign(document.createElement('span'), { className: 'holder', ariaHidden: 'true' });
    this.tag.append(...names.map(nameBox));
    this.parent.append(this.tag);
  }
}

export function renderPeople(own: string | undefined, peers: readonly Peer[]): TemplateResult | typeof nothing {
  if (own === undefined && !peers.length) return nothing;
  const names = [...new Set(peers.map(({ name }) => name))];
  const rest = names.splice(MOST_NAMES);
  return html`<ul class="people" aria-label="Who is here">
    ${own === undefined ? nothing : html`<li class="you"><bdi>${own}</bdi> (you)</li>`}
    ${names.map((name) => html`<li><bdi>${name}</bdi></li>`)}
    ${rest.length ? html`<li title=${rest.join(', ').replace(DIRECTION_MARKS, '')}>${rest.length} more</li>` : nothing}
  </ul>`;
}
