import { ParasyncError, SilenceTimer, wait, type Clock } from '../index.js';
import { fromFloat32 } from './attachment.js';

type Payload = Readonly<Record<string, unknown>>;

interface Backend {
  emitEvent(id: string, payload: Payload): void;
  addEventListener(id: string, listener: (payload: Payload) => void): unknown;
  removeEventListener?(token: unknown): void;
}

interface Juce {
  readonly backend?: Backend;
  readonly initialisationData?: Payload;
}

const LISTS = { slider: '__juce__sliders', toggle: '__juce__toggles', comboBox: '__juce__comboBoxes' };
/** A view that is still hidden gets no reply, so the question is repeated. */
const RETRY_MS = 250;

/** JUCE prints its floats with 15 decimals at most, so 0.1 arrives as 0.100000001490116, which is not even a float. */
function meant(printed: unknown): unknown {
  if (typeof printed !== 'number') return printed;
  const float = Math.fround(printed);
  return Math.abs(float - printed) <= 1e-15 * Math.max(1, Math.abs(printed)) ? fromFloat32(float) : printed;
}

/** The page's end of one of JUCE's relays. */
export class Relay {
  properties: Payload = {};
  /** A slider's is in its unit, a toggle's is 0 or 1, and a combo box's is a position. */
  value: number | undefined;
  onValue: ((value: number) => void) | undefined;
  private hasProperties = false;
  private stopWaiting: (() => void) | undefined;
  private stopListening: (() => void) | undefined;

  constructor(
    private readonly backend: Backend,
    readonly kind: keyof typeof LISTS,
    readonly name: string,
  ) {}

  get isReady(): boolean {
    return this.hasProperties && this.value !== undefined;
  }

  private get id(): string {
    return `__juce__${this.kind}${this.name}`;
  }

  send(eventType: string, value?: unknown): void {
    this.backend.emitEvent(this.id, value === undefined ? { eventType } : { eventType, value });
  }

  requestUpdate(): void {
    this.send('requestInitialUpdate');
  }

  /** Starts to listen, and settles once the relay is ready or the time is up. */
  open(clock: Clock, timeoutMs: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const ask = (): void => {
        retry.restart(RETRY_MS / 1000);
        try {
          this.requestUpdate();
        } catch (error) {
          reject(error);
        }
      };
      const token = this.backend.addEventListener(this.id, (payload) => this.hear(payload));
      this.stopListening = (): void => this.backend.removeEventListener?.(token);
      const retry = new SilenceTimer(clock, ask);
      const cancelDeadline = wait(clock, timeoutMs / 1000, () => this.stopWaiting!());
      this.stopWaiting = (): void => {
        retry.cancel();
        cancelDeadline();
        resolve();
      };
      ask();
    });
  }

  close(): void {
    this.stopWaiting?.();
    this.stopListening?.();
    this.stopListening = undefined;
  }

  private hear(payload: Payload | null): void {
    const { eventType, value } = payload ?? {};
    if (eventType === 'propertiesChanged') {
      this.properties = Object.fromEntries(Object.entries(payload!).map(([key, given]) => [key, meant(given)]));
      this.hasProperties = true;
    }
    if (eventType === 'valueChanged' && (Number.isFinite(value) || typeof value === 'boolean')) {
      this.value = Number(meant(value));
      this.onValue?.(this.value);
    }
    if (this.isReady) this.stopWaiting?.();
  }
}

/** The relays that the WebView around this page lists. */
export function findRelays(): Relay[] {
  const juce = ((globalThis.window ?? globalThis) as { __JUCE__?: Juce }).__JUCE__;
  const backend = juce?.backend;
  if (typeof backend?.emitEvent !== 'function') {
    const advice = 'Open the page in a JUCE 8 WebBrowserComponent with native integration enabled.';
    throw new ParasyncError('UNSUPPORTED', `there is no window.__JUCE__${juce ? '.backend' : ''}. ${advice}`);
  }
  return (Object.keys(LISTS) as Relay['kind'][]).flatMap((kind) => {
    const names = juce!.initialisationData?.[LISTS[kind]];
    return Array.isArray(names) ? [...new Set(names)].map((name) => new Relay(backend, kind, `${name}`)) : [];
  });
}
