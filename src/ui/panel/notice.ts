import { html, nothing, type TemplateResult } from 'lit';

/** A message below the toolbar. */
export interface Notice {
  readonly message: string;
  readonly kind: 'status' | 'alert';
  /** Something to do about it, which gives the next notice. */
  readonly offer?: { readonly label: string; act(): Notice };
}

/** `replace` gets what the offer has led to, or nothing when the notice is closed. */
export function renderNotice(
  { message, kind, offer }: Notice,
  closing: string,
  replace: (next?: Notice) => void,
): TemplateResult {
  return html`<div class="notice">
    <p role=${kind}>${message}</p>
    ${offer ? html`<button class="offer" @click=${(): void => replace(offer.act())}>${offer.label}</button>` : nothing}
    <button @click=${(): void => replace()}>${closing}</button>
  </div>`;
}
