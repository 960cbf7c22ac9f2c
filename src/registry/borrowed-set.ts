import { refuseLostThis, type DisposeOptions, type Parameter } from '../synapse/index.js';
import { IndexedSet, type Lookup } from './indexed-set.js';

/**
 * A set of parameters that were not all made with it. They do not know of it, so that it costs them nothing and can be
 * dropped without being disposed; it looks for those that have gone when it is asked for its size.
 */
export class BorrowedSet<Registry extends Lookup> extends IndexedSet<Registry> {
  private seenRevision = -1;

  constructor(
    registry: Registry,
    namespace: string,
    private readonly disposesMembers: boolean,
  ) {
    super(registry, namespace);
  }

  override get size(): number {
    if (this.seenRevision !== this.registry.revision)
      for (const parameter of Object.values<Parameter>(this.byIndex)) if (parameter.isDisposed) this.remove(parameter);
    this.seenRevision = this.registry.revision;
    return super.size;
  }

  override dispose(options?: DisposeOptions): void {
    if (!(this instanceof BorrowedSet)) refuseLostThis('set');
    if (this.disposesMembers) return super.dispose(options);
    // It lets go of its paths too, and no later `redefine` adds any.
    this.fill([]).indices.clear();
    this.serial = Infinity;
    this.registry.revision++;
  }
}
