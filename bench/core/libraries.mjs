// One job in each library's own idiom: a named number, held to 0..100, with a listener.
// `create` gives a handle for `write` and `dispose`; `follow` adds a named parameter that shares its value.
export const MIN = 0;
export const MAX = 100;

export function checked(value) {
  if (typeof value !== 'number' || Number.isNaN(value)) throw new TypeError('not a number');
  return Math.min(MAX, Math.max(MIN, value));
}

/** Gives a library without names a registry. A follower is the cheapest thing possible: a name and a subscription. */
function named({ make, listen, write, stop }) {
  const registry = new Map();
  const register = (id, cell, listener) => {
    const path = `bench/${id}`;
    if (registry.has(path)) throw new Error('in use');
    const handle = { path, cell, subscription: listen(cell, listener) };
    registry.set(path, handle);
    return handle;
  };
  return {
    create: (id, listener) => register(id, make(MIN), listener),
    follow: (leader, id, listener) => register(id, leader.cell, listener),
    write: (handle, value) => write(handle.cell, checked(value)),
    dispose(handle) {
      stop(handle.subscription, handle.cell);
      registry.delete(handle.path);
    },
  };
}

async function parasync(method) {
  const { ParametersRegistry } = await import('../../dist/index.js');
  const registry = new ParametersRegistry();
  return {
    create(id, listener) {
      const parameter = registry.create('bench', id, { type: 'number', min: MIN, max: MAX });
      parameter[method](listener);
      return parameter;
    },
    follow(leader, id, listener) {
      const parameter = this.create(id, listener);
      parameter.bindFrom(leader);
      return parameter;
    },
    write: (parameter, value) => parameter.set(value),
    dispose: (parameter) => parameter.dispose(),
  };
}

export const libraries = {
  parasync: () => parasync('onChange'),
  'parasync, with subscribe': () => parasync('subscribe'),
  async 'rxjs BehaviorSubject'() {
    const { BehaviorSubject } = await import('rxjs');
    return named({
      make: (value) => new BehaviorSubject(value),
      listen: (subject, listener) => subject.subscribe(listener),
      write: (subject, value) => value !== subject.value && subject.next(value),
      stop: (subscription) => subscription.unsubscribe(),
    });
  },
  async '@preact/signals-core'() {
    const { signal, effect } = await import('@preact/signals-core');
    return named({
      make: signal,
      listen: (cell, listener) => effect(() => void listener(cell.value)),
      write: (cell, value) => (cell.value = value),
      stop: (end) => end(),
    });
  },
  async 'alien-signals'() {
    const { signal, effect } = await import('alien-signals');
    return named({
      make: signal,
      listen: (cell, listener) => effect(() => void listener(cell())),
      write: (cell, value) => cell(value),
      stop: (end) => end(),
    });
  },
  async '@makeproaudio/parameters-js'() {
    const { Parameters, ParameterType } = (await import('@makeproaudio/parameters-js')).default;
    return {
      create(id, listener) {
        const parameter = Parameters.newParameter('bench', id);
        parameter.updateType({ type: ParameterType.NUMBER, min: MIN, max: MAX, step: 0.001, value: MIN });
        parameter.addListener((event) => listener(event.value));
        return parameter;
      },
      follow(leader, id, listener) {
        const parameter = Parameters.newParameter('bench', id);
        parameter.bindFrom(leader, (event) => listener(event.value ?? 0));
        return parameter;
      },
      write: (parameter, value) => parameter.update(value),
    };
  },
  async 'bare loop'() {
    return named({
      make: (value) => ({ value, listeners: [] }),
      listen: (cell, listener) => cell.listeners.push(listener) && listener,
      write(cell, value) {
        if (value === cell.value) return;
        cell.value = value;
        for (const listener of cell.listeners) listener(value);
      },
      stop: (listener, cell) => cell.listeners.splice(cell.listeners.indexOf(listener), 1),
    });
  },
};
