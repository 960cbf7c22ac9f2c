import type { Connection, ConnectionState } from '../../network/index.js';

/** Has the browser ask before the page is left with changes that only it can bring to a store. */
export function askBeforeLeaving(connection: Connection): void {
  let state: ConnectionState;
  connection.state$.subscribe((now) => (state = now));
  addEventListener('beforeunload', (event) => {
    const isStuck = state.status !== 'online' || state.storage === 'failing';
    if (isStuck && connection.hasKeptWrites) event.preventDefault();
  });
}
