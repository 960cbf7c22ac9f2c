// Why a change was made. That is settled where it is written, and undo, stores and the wire all go by this table.

export interface ChangeKind {
  readonly isUndoable: boolean;
  /** Whether `persist` and a hub's store keep it. */
  readonly isStored: boolean;
  /** Whether a client sends it to its hub. */
  readonly isShared: boolean;
  /** The kind of what listeners write in answer. Without one they are edits. */
  readonly answers?: 'background' | 'remote' | 'planned';
  /** The name for an undo step that begins with it, such as a preset's. */
  readonly label?: string;
}

export const KINDS: Readonly<Record<'edit' | 'background' | 'remote' | 'planned' | 'definition', ChangeKind>> = {
  /** Someone here made it. */
  edit: { isUndoable: true, isStored: true, isShared: true },
  /** It is nobody's doing: a meter's reading, state that came with a binding, or a write with `undoable: false`. */
  background: { isUndoable: false, isStored: true, isShared: true, answers: 'background' },
  /** It was made on another thread or machine, in a plug-in, or at an earlier visit. */
  remote: { isUndoable: false, isStored: true, isShared: true, answers: 'remote' },
  /** A timeline made it. Stores keep a ramp's target rather than its way. */
  planned: { isUndoable: false, isStored: true, isShared: true, answers: 'planned' },
  /** `redefine` made it. That is an edit of the code, which a stored copy would hide and a hub has its own of. */
  definition: { isUndoable: false, isStored: false, isShared: false, answers: 'background' },
};

/** The kind that an origin claims for its write, if any. */
export function kindOfOrigin(origin: unknown): ChangeKind | undefined {
  if (typeof origin !== 'object' || !origin) return undefined;
  const { planned, remote, binding, undoable } = origin as Record<string, unknown>;
  if (planned === true) return KINDS.planned;
  if (remote === true) return KINDS.remote;
  return binding === true || undoable === false ? KINDS.background : undefined;
}
