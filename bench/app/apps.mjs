// An app of 64 range-checked numbers in each library's own idiom. `has` names what is attached: undo, storage, audio.
// Each gives `write`, `beginDrag`, `block` for the audio side, and `canUndo` to show that the work was done.
import { checked, MAX, MIN } from '../core/libraries.mjs';
import { listenerFor } from '../listeners.mjs';

export const SIZE = 64;
const STEPS = 100;
const ids = Array.from({ length: SIZE }, (_, i) => `p${i}`);

function memoryStorage() {
  const items = new Map();
  return { getItem: (key) => items.get(key) ?? null, setItem: (key, text) => void items.set(key, text) };
}

export const apps = {
  async parasync(has) {
    const { History, ParametersRegistry, persist } = await import('../../dist/index.js');
    const { RealtimeBridge } = await import('../../dist/realtime/index.js');
    const { RealtimeParameters } = await import('../../dist/realtime/processor/index.js');
    const definitions = ids.map((id) => [id, { type: 'number', min: MIN, max: MAX }]);
    const set = new ParametersRegistry().define('bench', Object.fromEntries(definitions));
    const parameters = [...set];
    parameters.forEach((parameter, i) => parameter.onChange(listenerFor(i)));
    const history = has.includes('undo') && new History(set, { limit: STEPS });
    if (has.includes('storage')) persist(set, memoryStorage(), 'bench');
    const audio = has.includes('audio') && new RealtimeParameters(new RealtimeBridge(set).handle);
    return {
      write: (index, value) => parameters[index].set(value),
      beginDrag() {
        const ends = parameters.map((parameter) => parameter.beginGesture());
        return () => ends.forEach((end) => end());
      },
      block: () => audio && audio.processEvents(),
      canUndo: () => history.canUndo,
    };
  },
  /** It gets one listener for the whole store, which is cheaper than the usual selector for each value. */
  async zustand(has) {
    const { createStore } = await import('zustand/vanilla');
    const { createJSONStorage, persist } = await import('zustand/middleware');
    const { temporal } = await import('zundo');
    let creator = () => Object.fromEntries(ids.map((id) => [id, MIN]));
    if (has.includes('undo')) creator = temporal(creator, { limit: STEPS });
    if (has.includes('storage'))
      creator = persist(creator, { name: 'bench', storage: createJSONStorage(memoryStorage) });
    const store = createStore(creator);
    const listeners = ids.map((_, i) => listenerFor(i));
    let written = 0;
    store.subscribe((state) => listeners[written](state[ids[written]]));
    const history = () => store.temporal.getState();
    return {
      write: (index, value) => store.setState({ [ids[(written = index)]]: checked(value) }),
      // The first write makes the step, and the rest of the drag is not recorded.
      beginDrag() {
        this.write(0, MAX);
        history().pause();
        return () => history().resume();
      },
      block: () => undefined,
      canUndo: () => history().pastStates.length > 0,
    };
  },
};
