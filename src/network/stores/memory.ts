import type { Store, StoreListener } from '../host/store.js';

/** Stores nothing. A room on it still remembers each value while its parameter is away, for as long as the hub runs. */
export class MemoryStore implements Store {
  readonly carriesEvents = false;
  private listener!: StoreListener;

  async open(listener: StoreListener): Promise<void> {
    this.listener = listener;
    listener.replace([]);
  }

  append(): void {
    this.listener.confirm();
  }

  async close(): Promise<void> {}
}
