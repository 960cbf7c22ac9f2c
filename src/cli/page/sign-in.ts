import { wait } from '../../clock/clock.js';
import { ParasyncError } from '../../errors/error.js';
import { connect, type Connection } from '../../network/index.js';
import type { ParametersRegistry } from '../../registry/registry.js';
import { offerName, ownName } from './own-name.js';

const STORAGE_KEY = 'parasync-token';
const RETRY_SECONDS = 1;

/** The form in which a token is typed, so that it is in no address and no history. It stays until the page is online. */
class TokenForm {
  token = sessionStorage.getItem(STORAGE_KEY) ?? undefined;
  private readonly form = document.querySelector('form')!;
  private readonly input = this.form.querySelector('input')!;
  private answer: ((token: string) => void) | undefined;

  constructor() {
    this.form.onsubmit = (event): void => {
      event.preventDefault();
      this.say('Connecting…');
      this.token = this.input.value.trim();
      this.answer?.(this.token);
    };
  }

  say(message: string): void {
    this.form.querySelector('p')!.textContent = message;
    this.form.hidden = false;
  }

  ask(problem: string): Promise<string> {
    this.say(problem);
    this.input.focus();
    this.input.select();
    return new Promise((resolve) => (this.answer = resolve));
  }

  accept(): void {
    this.form.hidden = true;
    this.input.value = '';
    if (this.token) sessionStorage.setItem(STORAGE_KEY, this.token);
  }
}

function signOutButton(): HTMLElement {
  const onclick = (): void => {
    sessionStorage.removeItem(STORAGE_KEY);
    location.reload();
  };
  return Object.assign(document.createElement('button'), { slot: 'status', textContent: 'Sign out', onclick });
}

/** Connects to the hub that served the page, however long that takes, and asks for a token whenever the hub wants another. */
export async function signIn(registry: ParametersRegistry, panel: HTMLElement): Promise<Connection> {
  const form = new TokenForm();
  const signOut = signOutButton();
  const askToken = ({ message }: ParasyncError): Promise<string> => form.ask(message);
  for (;;) {
    try {
      const connection = await connect(registry, location.origin, {
        token: form.token,
        name: ownName(),
        askToken,
        keepWrites: true,
      });
      connection.status$.subscribe((status) => {
        if (status !== 'online') return;
        form.accept();
        if (form.token) panel.append(signOut);
      });
      offerName(connection, panel, () => !!form.token);
      return connection;
    } catch (error) {
      if (!(error instanceof ParasyncError) || error.code !== 'UNREACHABLE') throw error;
      form.say('The hub does not answer. This page keeps trying.');
      await new Promise<void>((resolve) => wait(registry.clock, RETRY_SECONDS, resolve));
    }
  }
}
