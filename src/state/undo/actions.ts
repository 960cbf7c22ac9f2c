import { KINDS, withKind } from '../../synapse/index.js';

/** Something of the app's own that undo takes back, such as the deletion of a track. What it writes is not recorded. */
export interface UndoAction {
  /** Takes it back. */
  undo(): unknown;
  /** Does it again. */
  redo(): unknown;
  /** Names the step, unless a transaction does. */
  readonly label?: string;
}

/** Runs all of a step's actions or none: if one throws, those before it are run the other way. */
export function runActions(actions: readonly UndoAction[], way: 'undo' | 'redo'): void {
  withKind(KINDS.background, () => {
    const done: UndoAction[] = [];
    try {
      for (const action of way === 'undo' ? [...actions].reverse() : actions) {
        action[way]();
        done.push(action);
      }
    } catch (error) {
      for (const action of done.reverse()) action[way === 'undo' ? 'redo' : 'undo']();
      throw error;
    }
  });
}
