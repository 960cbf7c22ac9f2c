import type { Connection } from '../../network/index.js';
import { isName, MAX_NAME_LENGTH } from '../../network/protocol/people.js';

const KEY = 'parasync-name';

/** The name that this tab gives the hub, which takes it from a writer only. */
export function ownName(): string | undefined {
  const name = sessionStorage.getItem(KEY);
  return isName(name) ? name : undefined;
}

/** Lets a writer who has signed in with the plain token say who they are. */
export function offerName(connection: Connection, panel: HTMLElement, hasToken: () => boolean): void {
  const onclick = (): void => {
    const name = prompt('The name that the others see', ownName() ?? '');
    if (name === null) return;
    sessionStorage.setItem(KEY, name.trim().slice(0, MAX_NAME_LENGTH));
    // The name is part of signing in.
    location.reload();
  };
  const button = Object.assign(document.createElement('button'), { slot: 'status', textContent: 'Name', onclick });
  button.title = 'Choose the name that the others see';
  connection.state$.subscribe(({ name, isReadOnly }) => {
    if (!hasToken() || isReadOnly || name !== ownName()) button.remove();
    else if (!button.parentNode) panel.append(button);
  });
}
