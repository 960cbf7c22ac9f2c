import type { ControlMessage } from './controls.js';
import { TYPES, type MidiMapping } from './mapping.js';
import type { Route } from './route.js';

const ANY_CHANNEL = 0;
const TYPE_NUMBERS = Object.fromEntries(TYPES.map((type, i) => [type, i]));

function keyOf(type: ControlMessage['type'], number: number, channel: number): number {
  return ((type === 'cc' ? 0 : TYPE_NUMBERS[type]!) << 19) | (number << 5) | channel;
}

function keysOf({ type, number = 0, channel = ANY_CHANNEL }: MidiMapping): number[] {
  return type === 'cc14'
    ? [keyOf('cc', number, channel), keyOf('cc', number + 32, channel)]
    : [keyOf(type, type === 'program' ? 0 : number, channel)];
}

/** Routes by a key. A list only grows or is replaced, so that a listener may change the map while a message is being routed. */
class Index<Key> extends Map<Key, Route[]> {
  constructor(private readonly keysOf: (mapping: MidiMapping) => Key[]) {
    super();
  }

  add(route: Route): void {
    for (const key of this.keysOf(route.mapping)) if (!this.get(key)?.push(route)) this.set(key, [route]);
  }

  /** Goes through each list once, however many of its routes leave. */
  remove(routes: ReadonlySet<Route>): void {
    for (const key of new Set([...routes].flatMap(({ mapping }) => this.keysOf(mapping)))) {
      const rest = this.get(key)!.filter((route) => !routes.has(route));
      if (rest.length) this.set(key, rest);
      else this.delete(key);
    }
  }
}

/** A map's routes, found by mapping, by path and by control at a cost that does not grow with their number. */
export class Routes {
  /** By each mapping's JSON, in the order in which they were added. */
  readonly all = new Map<string, Route>();
  private readonly byPath = new Index(({ path }) => [path]);
  private readonly byControl = new Index(keysOf);
  private readonly byPort = new Index(({ port }) => (port === undefined ? [] : [port]));
  private readonly indexes = [this.byPath, this.byControl, this.byPort];

  /** The names that the mappings ask for devices by. */
  get ports(): Iterable<string> {
    return this.byPort.keys();
  }

  at(path: string): Route[] {
    return [...(this.byPath.get(path) ?? [])];
  }

  add(route: Route): void {
    this.all.set(JSON.stringify(route.mapping), route);
    for (const index of this.indexes) index.add(route);
  }

  remove(routes: readonly Route[]): void {
    for (const { mapping } of routes) this.all.delete(JSON.stringify(mapping));
    const leaving = new Set(routes);
    for (const index of this.indexes) index.remove(leaving);
  }

  /** Gives the successor the route's place in the order. */
  swap(route: Route, successor: Route): void {
    const all = [...this.all.values()];
    const tail = all.slice(all.indexOf(route));
    this.remove(tail);
    for (const other of tail) this.add(other === route ? successor : other);
  }

  has({ type, number, channel, connection }: ControlMessage): boolean {
    const routes = [channel, ANY_CHANNEL].flatMap((which) => this.byControl.get(keyOf(type, number, which)) ?? []);
    return routes.some((route) => route.reaches(connection));
  }

  dispatch(message: ControlMessage): void {
    const key = keyOf(message.type, message.number, ANY_CHANNEL);
    const ofChannel = this.byControl.get(key | message.channel);
    const ofAny = this.byControl.get(key);
    if (ofChannel !== undefined) deliver(ofChannel, message);
    if (ofAny !== undefined) deliver(ofAny, message);
  }
}

function deliver(routes: readonly Route[], message: ControlMessage): void {
  for (let i = 0, { length } = routes; i < length; i++)
    if (routes[i]!.reaches(message.connection)) routes[i]!.receive(message);
}
