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
    : [keyOf(type, number, channel)];
}

/** The lists are replaced, never changed, so that a listener may add or remove a mapping while a message is being routed. */
function update<Key>(lists: Map<Key, readonly Route[]>, key: Key, route: Route, isAdded: boolean): void {
  const list = lists.get(key) ?? [];
  const next = isAdded ? [...list, route] : list.filter((other) => other !== route);
  if (next.length) lists.set(key, next);
  else lists.delete(key);
}

/** A map's routes, found by mapping, by path and by control at a cost that does not grow with their number. */
export class Routes {
  /** By each mapping's JSON, in the order in which they were added. */
  readonly all = new Map<string, Route>();
  private readonly byPath = new Map<string, readonly Route[]>();
  private readonly byControl = new Map<number, readonly Route[]>();

  at(path: string): readonly Route[] {
    return this.byPath.get(path) ?? [];
  }

  add(route: Route): void {
    this.all.set(JSON.stringify(route.mapping), route);
    this.index(route, true);
  }

  remove(route: Route): void {
    this.all.delete(JSON.stringify(route.mapping));
    this.index(route, false);
  }

  swap(route: Route, successor: Route): void {
    const entries = [...this.all];
    this.all.clear();
    for (const [key, other] of entries)
      if (other === route) this.add(successor);
      else this.all.set(key, other);
    this.index(route, false);
  }

  has({ type, number, channel, port }: ControlMessage): boolean {
    const routes = [channel, ANY_CHANNEL].flatMap((which) => this.byControl.get(keyOf(type, number, which)) ?? []);
    return routes.some(({ mapping }) => (mapping.port ?? port) === port);
  }

  dispatch(message: ControlMessage): void {
    const key = keyOf(message.type, message.number, ANY_CHANNEL);
    const ofChannel = this.byControl.get(key | message.channel);
    const ofAny = this.byControl.get(key);
    if (ofChannel !== undefined) deliver(ofChannel, message);
    if (ofAny !== undefined) deliver(ofAny, message);
  }

  private index(route: Route, isAdded: boolean): void {
    update(this.byPath, route.mapping.path, route, isAdded);
    for (const key of keysOf(route.mapping)) update(this.byControl, key, route, isAdded);
  }
}

function deliver(routes: readonly Route[], message: ControlMessage): void {
  for (const route of routes) if ((route.mapping.port ?? message.port) === message.port) route.receive(message);
}
