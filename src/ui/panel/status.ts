// What the panel says of its connection. Each fact is a word or two in one line, and whatever needs doing gets a sentence.
import { html, nothing, type TemplateResult } from 'lit';
import { map, type Observable } from 'rxjs';
import type { Connection, ConnectionState, Peer } from '../../network/index.js';
import { renderPeople } from './people.js';

interface Fact {
  readonly text: string;
  readonly tone?: 'good' | 'bad';
  readonly hint?: string;
}

export const VIEW_ONLY = 'You may only view.';
export const NOT_YOURS = 'You may not change this.';

const STORAGE: Readonly<Record<NonNullable<ConnectionState['storage']>, Fact>> = {
  working: { text: 'stored', hint: 'The hub stores each change.' },
  failing: { text: 'not stored', tone: 'bad' },
  none: { text: 'not stored', hint: 'The hub has no store, so its values end with it.' },
};

/** A connection of the application's own making may have a status only. */
export function statesOf(connection: Connection): Observable<ConnectionState> {
  return connection.state$ ?? connection.status$.pipe(map((status) => ({ status, isReadOnly: false, problems: [] })));
}

function factsOf({ status, storage, isReadOnly }: ConnectionState, hasLocks: boolean): Fact[] {
  // Each attempt to get back would otherwise be read out.
  const facts: Fact[] = [
    { text: status === 'connecting' ? 'offline' : status, tone: status === 'online' ? 'good' : 'bad' },
  ];
  if (status === 'closed') return facts;
  if (storage && status === 'online') facts.push(STORAGE[storage]);
  else if (storage && !isReadOnly) facts.push({ text: 'changes wait in this tab' });
  if (isReadOnly) facts.push({ text: 'view only' });
  else if (hasLocks) facts.push({ text: 'may edit some', hint: 'The dimmed controls are locked for you.' });
  else if (storage && status === 'online') facts.push({ text: 'may edit' });
  return facts;
}

export function renderStatus(
  state: ConnectionState | undefined,
  peers: readonly Peer[],
  hasLocks: boolean,
): TemplateResult {
  const renderFact = ({ text, tone, hint }: Fact): TemplateResult =>
    html`<span class=${tone ?? nothing} title=${hint ?? nothing}>${text}</span> `;
  return html`<div class="standing">
    <span class="status" role="status" data-status=${state?.status ?? nothing}
      >${state && factsOf(state, hasLocks).map(renderFact)}</span
    >
    ${renderPeople(state?.name, peers)}
    <slot name="status"></slot>
  </div>`;
}

/** These cannot be dismissed: each goes when it has been mended. */
export function renderProblems(state: ConnectionState | undefined): TemplateResult[] {
  if (state?.status !== 'online') return [];
  const { storageError, problems } = state;
  const all = storageError ? [`Changes are not being stored. ${storageError.message}`, ...problems] : problems;
  return all.map((problem) => html`<div class="notice"><p role="alert">${problem}</p></div>`);
}
