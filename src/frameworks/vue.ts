/**
 * Refs that follow a parameter. Each function takes a parameter, a ref or a getter, and ends with its scope.
 * @module parasync/vue
 */
import {
  customRef,
  getCurrentInstance,
  hasInjectionContext,
  inject,
  onMounted,
  ssrContextKey,
  toValue,
  watch,
  type MaybeRefOrGetter,
  type Ref,
} from 'vue';
import { beforeRestore, ParasyncError, type Metadata, type Parameter, type ParameterValue } from '../index.js';
import { checkParameter } from './arguments.js';

/** Returns whether it wrote. */
type Write<Shown> = (parameter: Parameter, given: Shown) => boolean;

function useView<Shown>(
  hook: string,
  source: MaybeRefOrGetter<Parameter>,
  read: (parameter: Parameter, shown?: ReturnType<typeof beforeRestore>) => Shown,
  write: Write<Shown>,
): Ref<Shown> {
  const current = (): Parameter => checkParameter(hook, toValue(source));
  // Vue would only log what a watcher throws.
  current();
  // A server renders once and ends no scope, so a listener would stay for ever.
  const isOnServer = hasInjectionContext() && inject(ssrContextKey, null) !== null;
  return customRef((track, trigger) => {
    const follow = (parameter: Parameter, _former: unknown, onCleanup: (end: () => void) => void): void => {
      let shown = read(parameter);
      const changed = (): void => void (Object.is(shown, (shown = read(parameter))) || trigger());
      onCleanup(parameter.observe({ value: changed, spec: changed, metadata: changed }));
    };
    if (!isOnServer) watch(current, follow, { immediate: true, flush: 'sync' });
    // A component that hydrates has its element from the start, and Vue takes that markup for what it has rendered.
    const instance = getCurrentInstance();
    let isHydrating = !!instance?.vnode.el && !instance.isMounted;
    const show = (): Shown => read(current(), isHydrating ? beforeRestore(current()) : undefined);
    if (isHydrating)
      onMounted(() => {
        const rendered = show();
        isHydrating = false;
        if (!Object.is(rendered, show())) trigger();
      });
    return {
      get: () => (track(), show()),
      set(given): void {
        const before = read(current());
        if (!write(current(), given) || Object.is(given, before)) return;
        // A value that is clamped to the one before tells no listener, yet the field has to show it again.
        if (isOnServer || Object.is(before, read(current()))) trigger();
      },
    };
  });
}

/** A range gives its number as text. A field that is emptied or half typed has none. */
function numberIn(given: unknown): unknown {
  if (typeof given !== 'string') return given ?? undefined;
  return given.trim() && !Number.isNaN(+given) ? +given : undefined;
}

function isEmptied({ spec }: Parameter, value: unknown): boolean {
  if (value === '') return spec.type !== 'string' && !(spec.type === 'stringArray' && spec.values.includes(''));
  return (value === undefined || value === null) && spec.type !== 'void';
}

function writeValue(parameter: Parameter, given: ParameterValue): boolean {
  const value = typeof parameter.value === 'number' ? numberIn(given) : given;
  if (isEmptied(parameter, value)) return false;
  parameter.set(value as ParameterValue);
  return true;
}

/** The value, as a ref for `v-model`. A field that is emptied, or holds no number yet, writes nothing. */
export function useParameter<Value extends ParameterValue>(parameter: MaybeRefOrGetter<Parameter<Value>>): Ref<Value> {
  return useView('useParameter', parameter, (live, shown = live) => shown.value, writeValue) as Ref<Value>;
}

/** The position in 0..1, as a ref for `v-model`. */
export function usePosition(parameter: MaybeRefOrGetter<Parameter>): Ref<number> {
  const write: Write<number> = (target, given) => {
    const position = numberIn(given);
    if (position !== undefined) target.setNormalized(position as number);
    return position !== undefined;
  };
  return useView('usePosition', parameter, (live, shown = live) => shown.normalized, write);
}

/** The text, as a ref for `v-model.lazy`. A text that cannot be read leaves the value as it is. */
export function useText(parameter: MaybeRefOrGetter<Parameter>): Ref<string> {
  const write: Write<string> = (target, given) => {
    try {
      target.setText(given);
    } catch (error) {
      if (typeof given !== 'string' || (error as { code?: string }).code !== 'INVALID_VALUE') throw error;
    }
    return true;
  };
  return useView('useText', parameter, (live, shown = live) => shown.text, write);
}

/** The metadata, to read. Change it with `setMetadata`. */
export function useMetadata(parameter: MaybeRefOrGetter<Parameter>): Readonly<Ref<Metadata>> {
  return useView('useMetadata', parameter, ({ metadata }) => metadata, refuseMetadata);
}

function refuseMetadata({ path }: Parameter): never {
  throw new ParasyncError('INVALID_VALUE', `${path}: the ref of useMetadata is read-only. Call setMetadata.`);
}
