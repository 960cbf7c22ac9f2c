import { Replica } from '../../../src/network/client/replica.js';
import { Room } from '../../../src/network/host/room.js';
import { Session } from '../../../src/network/host/session.js';
import { Records } from '../../../src/network/host/store.js';
import { Host } from '../../../src/network/host/host.js';
import { SharedClock } from '../../../src/network/protocol/shared-clock.js';
import { suiteClock } from '../../support/clock.js';
import { setUp } from '../../support/helpers.js';

/** Gives stores that share one state in memory. */
export function memoryStores() {
  const records = new Records();
  return () => {
    let listener;
    return {
      carriesEvents: false,
      open: async (opener) => (listener = opener).replace([...records]),
      append(writes) {
        for (const write of JSON.parse(JSON.stringify(writes)))
          records.put([write[0], write[1], write[2] ?? undefined]);
        queueMicrotask(() => listener.confirm());
      },
      close: async () => {},
    };
  };
}

/** The real protocol code on wires that move a frame only when told to. */
export class Simulation {
  hub = setUp();
  readonly clients: any[] = [];
  private readonly tasks: (() => void)[] = [];
  private room: Room | undefined;
  private boot = async () => {};
  host = this.createHost();

  /** A simulation whose hub is made anew by `prepare` at each start, and takes its state from a store. */
  static async withStore(openStore, prepare) {
    const simulation = new Simulation();
    simulation.boot = async () => {
      const { errors } = simulation.hub;
      simulation.hub = setUp();
      simulation.hub.errors.push(...errors);
      prepare(simulation.hub.registry);
      simulation.room = new Room(simulation.hub.registry, openStore(), (task) => simulation.tasks.push(task));
      await simulation.room.open();
      simulation.host = simulation.createHost();
    };
    await simulation.boot();
    return simulation;
  }

  async closeStore() {
    this.room!.detach();
    const flushed = this.room!.flush();
    const timer = setInterval(() => this.tick(), 0);
    await flushed.finally(() => clearInterval(timer));
    await this.room!.close(new Error('closed'));
  }

  async restartFromStore() {
    for (const client of this.clients) client.drop();
    this.host.close();
    await this.closeStore();
    await this.boot();
  }

  private createHost() {
    return new Host(this.hub.registry, {
      schedule: (task) => this.tasks.push(task),
      room: this.room,
      clock: new SharedClock(suiteClock),
    });
  }

  /** A hub without a store starts again: it has its own parameters, and none that clients published. */
  restart() {
    const { host } = this;
    for (const client of this.clients) client.drop();
    host.close();
    for (const parameter of this.hub.registry.list()) if (host.hosted.of(parameter)?.isPublished) parameter.dispose();
    this.host = this.createHost();
  }

  addClient(options = {}) {
    const { registry, errors } = setUp();
    const replica = new Replica(registry, options, (task) => this.tasks.push(task), new SharedClock(suiteClock));
    const client = {
      registry,
      errors,
      replica,
      up: [] as string[],
      down: [] as string[],
      isSlow: false,
      session: undefined as Session | undefined,
      connect: () => {
        if (client.session) return;
        client.session = new Session(
          this.host,
          {
            get isCongested() {
              return client.isSlow && client.down.length > 0;
            },
            send: (frame) => client.down.push(frame),
            close: () => {
              throw new Error(`the hub refused a client: ${client.down.at(-1)}`);
            },
          },
          (token) => (token ? 'read' : 'write'),
        );
        replica.open((frame) => client.up.push(frame));
      },
      beat: () => replica.beat(),
      drop() {
        client.session?.close();
        client.session = undefined;
        client.up.length = client.down.length = 0;
        replica.drop();
      },
      moveUp: () => client.up.length && client.session!.receive(client.up.shift()!),
      moveDown: () => client.down.length && (replica.receive(client.down.shift()!), this.host.wake()),
    };
    this.clients.push(client);
    client.connect();
    return client;
  }

  tick() {
    for (const task of this.tasks.splice(0)) task();
  }

  /** Moves everything until all is quiet, and throws if it never is. */
  settle() {
    for (let round = 0; this.tasks.length || this.clients.some(({ up, down }) => up.length + down.length); round++) {
      if (round > 500)
        throw new Error(`the traffic never stops: ${JSON.stringify(this.clients.map(({ up, down }) => [up, down]))}`);
      this.tick();
      for (const client of this.clients) {
        client.moveUp();
        client.moveDown();
      }
    }
  }
}
