import { html, nothing, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import { repeat } from 'lit/directives/repeat.js';
import type { Board, Section } from './board.js';
import type { Row } from './row.js';

/** A longer section spreads over the page in blocks of this many rows, which the browser lays out only when in view. */
const BLOCK_ROWS = 16;

/** Sets a custom property through the CSSOM. A style attribute would be against a strict Content-Security-Policy. */
function withProperty(name: string, value: string | undefined): unknown {
  return ref((element) => (element as HTMLElement | undefined)?.style.setProperty(name, value ?? null));
}

function renderBlock(rows: Row[], build: Board['build']): TemplateResult {
  const onView = (event: Event): unknown => (event as ContentVisibilityAutoStateChangeEvent).skipped || build(rows);
  return html`<div
    class="block"
    @contentvisibilityautostatechange=${onView}
    ${withProperty('--rows', `${rows.length}`)}
  >
    ${repeat(
      rows,
      (row) => row,
      (row) => row.element,
    )}
  </div>`;
}

function renderSection({ context, title, rows, color }: Section, build: Board['build']): TemplateResult {
  const blocks = Array.from({ length: Math.ceil(rows.length / BLOCK_ROWS) }, (_, i) =>
    rows.slice(i * BLOCK_ROWS, (i + 1) * BLOCK_ROWS),
  );
  return html`<section
    part="section"
    role="group"
    aria-label=${`${context} ${title}`.trim()}
    class=${blocks.length > 1 ? 'wide' : 'narrow'}
    ${withProperty('--accent', color)}
  >
    <h2>${context ? html`<span>${context} / </span>` : nothing}${title}</h2>
    <div class="blocks">${blocks.map((block) => renderBlock(block, build))}</div>
  </section>`;
}

export function renderSections(board: Board | undefined, query: string): TemplateResult {
  const sections = board?.sections(query);
  if (!board || !sections?.length)
    return html`<p class="empty" role="status">
      ${query.trim() ? `No parameter matches “${query.trim()}”.` : 'There are no parameters yet.'}
    </p>`;
  return html`<div class="sections">
    ${repeat(
      sections,
      ({ key }) => key,
      (section) => renderSection(section, board.build),
    )}
  </div>`;
}
