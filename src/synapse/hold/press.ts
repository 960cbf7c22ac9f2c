import type { ParameterValue } from '../../types/spec.js';
import { boundTogether, presentDomainOf } from '../binding/ownership.js';
import { batch, onRollback } from '../change/batch.js';
import { afterDelivery } from '../change/delivery.js';
import type { Parameter } from '../parameter/parameter.js';
import { roleOf } from '../parameter/roles.js';
import { rememberTarget } from './target.js';

/** By each parameter that owned the state at the time, the presses that are down on it. */
const presses = /* @__PURE__ */ new WeakMap<Parameter, Set<Press>>();

/**
 * One writer's finger on a momentary. It lets go of what it pressed, wherever the parameter points by then, and does so
 * by itself when the parameter is reassigned or disposed. Of several on one state, the last to let go releases it.
 */
export class Press {
  private down: { readonly owners: () => Parameter[]; readonly forget: () => void } | undefined = undefined;

  /** With `rest`, any parameter counts as a momentary that returns to this position. */
  constructor(
    private readonly parameter: Parameter,
    private readonly origin: unknown,
    private readonly rest?: number,
  ) {}

  get isDown(): boolean {
    return this.down !== undefined;
  }

  /** Writes a value, and returns what the parameter then holds. A momentary stays down while another writer presses it. */
  write(value: ParameterValue): ParameterValue {
    const { parameter, origin } = this;
    const rest = this.restOf(parameter);
    if (rest === undefined) return parameter.set(value, origin);
    if (presentDomainOf(parameter).constrain(value, parameter) !== rest) this.begin();
    else if (this.down || Press.isPressed(parameter)) return (this.release(), parameter.value);
    return parameter.set(value, origin);
  }

  /** Takes a press that this writer has made by other means for its own. */
  begin(): void {
    if (this.down) return;
    const { parameter } = this;
    const owners = rememberTarget(parameter);
    const lists = owners().map((owner) => presses.get(owner) ?? presses.set(owner, new Set()).get(owner)!);
    for (const list of lists) list.add(this);
    const release = (): void => this.release();
    // Once anyone has put it back, a later press is not this writer's.
    const value = (): void => void (parameter.value === this.restOf(parameter) && this.release());
    const stop = parameter.observe({ value, reassign: release, dispose: release });
    const forget = (): void => {
      stop();
      for (const list of lists) list.delete(this);
    };
    this.down = { owners, forget };
  }

  release(): void {
    const { down } = this;
    if (!down) return;
    this.down = undefined;
    down.forget();
    const putBack = (): void => {
      for (const owner of down.owners()) {
        const rest = this.restOf(owner);
        if (rest !== undefined && !Press.isPressed(owner)) owner.set(rest, this.origin);
      }
    };
    batch(() => {
      // The finger is gone, even if a batch around this one fails.
      onRollback(() => afterDelivery(putBack));
      putBack();
    });
  }

  private restOf(parameter: Parameter): ParameterValue {
    if (this.rest === undefined) return roleOf(parameter) === 'momentary' ? false : undefined;
    const domain = presentDomainOf(parameter);
    return domain.axis && domain.fromPosition(this.rest, parameter);
  }

  private static isPressed(parameter: Parameter): boolean {
    for (const member of boundTogether(parameter))
      for (const press of presses.get(member) ?? []) if (press.down!.owners().includes(member)) return true;
    return false;
  }
}
