import { messageOf } from '../../errors/error.js';
import type { ParametersRegistry } from '../../index.js';
import type { MidiMap } from '../../midi/index.js';
import type { ParasyncPanel } from '../../ui/index.js';
import { accessProblem, openMap } from '../../ui/panel/midi/access.js';
import { followActiveTab } from './active-tab.js';
import type { Desk } from './desk.js';
import { gatedAccess } from './gated-access.js';
import { onStored, readStored, writeStored } from './storage.js';

const KEY = 'parasync.midi';
/** Where a map that cannot be read is kept, so that the next one does not overwrite it. */
const ASIDE_KEY = `${KEY}.unreadable`;
const EMPTY = { format: 1, mappings: [] } as const;

/** Keeps the map in localStorage, and in step with that of the other tabs. */
function keepStored(map: MidiMap, panel: ParasyncPanel): void {
  let known: string;
  const store = (key: string, text: string | undefined): void => {
    try {
      writeStored(key, text);
    } catch (error) {
      panel.notify(`The MIDI map will be lost on a reload, since it cannot be stored: ${messageOf(error)}`, 'alert');
    }
  };
  let isLoading = false;
  const load = (): void => {
    const stored = readStored(KEY);
    isLoading = true;
    try {
      map.load(stored ?? EMPTY);
    } catch (error) {
      panel.notify(`${messageOf(error)} It is kept in localStorage as ${ASIDE_KEY}.`, 'alert');
      store(ASIDE_KEY, stored);
    }
    isLoading = false;
    known = JSON.stringify(map);
  };
  load();
  const saving = map.mappings$.subscribe(() => {
    const text = JSON.stringify(map);
    if (!isLoading && text !== known) store(KEY, map.mappings.length ? text : undefined);
    known = text;
  });
  onStored(KEY, () => saving.closed || load());
}

/** Gives the panel its Learn button. Access is asked for when that is pressed, or as soon as any tab has stored mappings. */
export function offerMidi(registry: ParametersRegistry, panel: ParasyncPanel, desk: Desk): void {
  const create = async (): Promise<MidiMap> => {
    const [access, { MidiMap }] = await Promise.all([navigator.requestMIDIAccess(), import('../../midi/index.js')]);
    let isActive = false;
    const map = new MidiMap(
      registry,
      gatedAccess(
        access,
        () => isActive,
        () => desk.port,
      ),
    );
    let isDisposed = false;
    map.mappings$.subscribe({ complete: () => (isDisposed = true) });
    await followActiveTab(KEY, (hasBecomeActive) => {
      isActive = hasBecomeActive;
      // Mappings that start anew let go of what they held, and send their feedback.
      if (!isDisposed) map.load(map.toJSON());
    });
    keepStored(map, panel);
    return map;
  };
  panel.midi = create;
  let isOpened = false;
  const openStored = (): void => {
    if (isOpened || panel.midi !== create || readStored(KEY) === undefined) return;
    isOpened = true;
    // An app may give the panel a map of its own meanwhile.
    openMap(create).then(
      (map) => (panel.midi === create ? (panel.midi = map) : map.dispose()),
      (error) => panel.notify(accessProblem(error), 'alert'),
    );
  };
  onStored(KEY, openStored);
  openStored();
}
