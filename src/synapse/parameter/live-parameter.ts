import { current, Immer, type Draft } from 'immer';
import type { Observable } from 'rxjs';
import { isPlainObject, sameJson } from '../../data/json.js';
import { fail, refuseValue, type Subject } from '../../errors/error.js';
import { checkOptions, reportUnknown } from '../../errors/options.js';
import { show } from '../../errors/wording.js';
import { createDomain } from '../../types/catalogue.js';
import { sameSpec, type Domain } from '../../types/domain.js';
import type { ParameterValue, Spec } from '../../types/spec.js';
import { checkCanTake, join, leave, merge } from '../binding/binding.js';
import { batch, noteFiring, noteTap, noteWrite, onRollback, touch, touchValue, whenSettled } from '../change/batch.js';
import { deliverCurrent, deliverNow, enqueue, flow, isCut, kindOfWrite, mayWrite, settle } from '../change/delivery.js';
import { KINDS, type ChangeKind } from '../change/kinds.js';
import { REDEFINITION } from '../change/origin.js';
import { OBSERVABLE, streamOf } from '../streams/streams.js';
import { noteDisposalReason } from './disposal.js';
import { addListener, dismissListeners, ignore } from './listeners.js';
import { NO_METADATA, patchMetadata, type Metadata } from './metadata.js';
import { checkParameter, protectClass, refuseLostThis, refuseSecondCopy } from './misuse.js';
import type {
  DisposeOptions,
  Gesture,
  Parameter,
  ParameterObserver,
  SuperParameter,
  SuperParameterTypeChangeRequest,
} from './parameter.js';
import { roleOf } from './roles.js';
import {
  FIRST_ASSIGNMENT,
  listenersOf,
  Synapse,
  type Maker,
  type Listener,
  type Member,
  type ValueListener,
} from './synapse.js';
import { parseText, printValue } from './text.js';

const INSPECT: unique symbol = /* @__PURE__ */ Symbol.for('nodejs.util.inspect.custom');
/** Freezing is left to `patchMetadata`, which copies first: immer's own would reach the caller's objects. */
const drafts = /* @__PURE__ */ new Immer({ autoFreeze: false });
const HANDLERS = ['value', 'spec', 'metadata', 'gestures', 'reassign', 'dispose'];

/** The one class behind `Parameter` and `SuperParameter`, so that calls on either see a single shape. */
export class LiveParameter implements SuperParameter, Member {
  synapse: Synapse;
  assignment = FIRST_ASSIGNMENT;
  isDisposed = false;
  firstListener: Listener | undefined = undefined;
  fixedDomain: Domain | undefined;

  /** `domains` lets parameters that are made together from one spec object share its domain. */
  constructor(
    readonly maker: Maker,
    readonly path: string,
    spec: Spec,
    given: Metadata | undefined,
    isSuper: boolean,
    domains?: Map<Spec, Domain>,
  ) {
    let domain = domains?.get(spec);
    if (!domain) {
      domain = createDomain(spec, this);
      domains?.set(spec, domain);
    }
    const metadata = given === undefined ? NO_METADATA : patchMetadata(NO_METADATA, given, this, 'INVALID_DEFINITION');
    this.fixedDomain = isSuper ? undefined : domain;
    this.synapse = new Synapse(domain, domain.initial, metadata, this);
  }

  get namespace(): string {
    return this.path.slice(0, this.path.lastIndexOf('/'));
  }

  get id(): string {
    return this.path.slice(this.path.lastIndexOf('/') + 1);
  }

  get spec(): Spec {
    return (this.fixedDomain ?? this.synapse.domain).spec;
  }

  get value(): ParameterValue {
    return this.synapse.value;
  }

  get normalized(): number {
    return this.synapse.domain.toPosition(this.synapse.value);
  }

  get text(): string {
    const { domain, value, metadata } = this.synapse;
    return metadata.unused ? '' : printValue(domain, value, metadata);
  }

  get metadata(): Metadata {
    return this.synapse.metadata;
  }

  get gestures(): readonly Gesture[] {
    return this.synapse.gestures;
  }

  get isBound(): boolean {
    return this.synapse.size > 1;
  }

  get partners(): Parameter[] {
    return [...this.synapse.members].filter((member) => member !== this) as LiveParameter[];
  }

  get isFollower(): boolean {
    return this.assignment.isFollower;
  }

  get isSuper(): boolean {
    return !this.fixedDomain;
  }

  get spec$(): Observable<Spec> {
    return streamOf(this, 'spec');
  }

  get value$(): Observable<ParameterValue> {
    return streamOf(this, 'value');
  }

  get text$(): Observable<string> {
    return streamOf(this, 'text');
  }

  get metadata$(): Observable<Metadata> {
    return streamOf(this, 'metadata');
  }

  get gesture$(): Observable<boolean> {
    return streamOf(this, 'gestures');
  }

  [OBSERVABLE](): Observable<ParameterValue> {
    return this.value$;
  }

  toJSON(): ReturnType<Parameter['toJSON']> {
    const { path, spec, metadata, synapse } = this;
    return { path, value: synapse.domain.toStored(synapse.value), spec, metadata };
  }

  toString(): string {
    return this.text;
  }

  [INSPECT](): string {
    return `Parameter ${JSON.stringify(this.path)} = ${show(this.text)}`;
  }

  set(value?: unknown, origin?: unknown): ParameterValue {
    // One test serves for a lost `this` too, so that the usual write pays nothing for it.
    if (this?.isDisposed !== false) {
      if (!this?.synapse) refuseLostThis('parameter');
      this.refuseDisposed();
    }
    const { synapse } = this;
    const { domain } = synapse;
    const next = domain.constrain(value, this);
    if (domain.same(next, synapse.value) && domain.role !== 'event')
      return (flow.onEqualWrite?.(this, origin), synapse.value);
    if (flow.isDelivering || flow.batchDepth !== 0 || flow.isRunningCallbacks) return this.setInTurn(next, origin);
    synapse.value = next;
    deliverNow(this, synapse.audience, next, origin);
    return next;
  }

  update(change: (value: ParameterValue) => ParameterValue, origin?: unknown): ParameterValue {
    if (typeof change !== 'function') refuseValue(this, change, 'a function');
    return this.set(change(this.value), origin);
  }

  setNormalized(position: number, origin?: unknown): ParameterValue {
    if (!this?.synapse) refuseLostThis('parameter');
    return this.set(this.synapse.domain.fromPosition(position, this), origin);
  }

  setText(text: string, origin?: unknown): ParameterValue {
    return this.set(parseText(this.synapse, text, this), origin);
  }

  nudge(steps: number, origin?: unknown): ParameterValue {
    return this.set(this.valueAfter(steps, false), origin);
  }

  cycle(steps = 1, origin?: unknown): ParameterValue {
    return this.set(this.valueAfter(steps, true), origin);
  }

  reset(origin?: unknown): ParameterValue {
    const domain = this.fixedDomain ?? this.synapse.domain;
    return domain.fires && !this.isDisposed ? this.value : this.set(domain.initial, origin);
  }

  subscribe(listener: ValueListener): () => void {
    const stop = this.onChange(listener);
    if (!this.synapse.domain.fires) deliverCurrent(this, () => listener(this.value, undefined));
    return stop;
  }

  onChange(listener: ValueListener, options?: { readonly ignore?: unknown }): () => void {
    if (!this?.synapse) refuseLostThis('parameter');
    if (typeof listener !== 'function') refuseValue(this, listener, 'a function');
    if (options && isPlainObject(options)) checkOptions(this.maker.registry, 'onChange', options, ['ignore']);
    if (this.isDisposed) return ignore;
    return addListener(this, options?.ignore === undefined ? listener : skipping(options.ignore, listener));
  }

  observe(observer: ParameterObserver): () => void {
    if (typeof observer !== 'object' || !observer || typeof (observer.value ?? ignore) !== 'function')
      refuseValue(this, observer, 'an object of handlers');
    // An observer may keep state of its own, so only a function can be a misspelt handler.
    for (const key in isPlainObject(observer) ? observer : undefined)
      if (!HANDLERS.includes(key) && typeof observer[key as 'value'] === 'function')
        reportUnknown(this.maker.registry, 'observe', key, HANDLERS);
    if (!this.isDisposed) return addListener(this, observer.value?.bind(observer) ?? ignore, observer);
    observer.dispose?.();
    return ignore;
  }

  setMetadata(patch: Metadata): void {
    this.replaceMetadata(patchMetadata(this.metadata, patch, this, 'INVALID_VALUE'));
  }

  updateMetadata(recipe: (draft: Draft<Metadata>) => void): void {
    if (typeof recipe !== 'function') refuseValue(this, recipe, 'a function');
    const next = drafts.produce(this.metadata, (draft) => {
      // An arrow such as `(draft) => (draft.hidden = true)` returns a value that is not meant as a replacement.
      const result: unknown = recipe(draft);
      return isPlainObject(result) && current(draft) === this.metadata ? result : undefined;
    });
    this.replaceMetadata(patchMetadata(NO_METADATA, next, this, 'INVALID_VALUE'));
  }

  beginGesture(origin?: unknown): () => void {
    const gesture: Gesture = Object.freeze({ parameter: this, origin });
    if (this.isDisposed) this.refuseDisposed();
    if (!isCut(this)) this.replaceGestures([...this.gestures, gesture]);
    return (): void => this.replaceGestures(this.gestures.filter((other) => other !== gesture));
  }

  changeType(request: SuperParameterTypeChangeRequest, origin?: unknown): void {
    if (this.fixedDomain)
      fail('INCOMPATIBLE_BINDING', this, 'is typed and keeps its spec. Use createSuper(), or link().');
    if (this.isDisposed) this.refuseDisposed();
    const { synapse } = this;
    const { value: requested, metadata: patch = NO_METADATA, ...spec } = request ?? {};
    const domain = createDomain(spec, this);
    const metadata = patchMetadata(synapse.metadata, patch, this, 'INVALID_DEFINITION');
    checkCanTake(synapse.members, synapse.domain, domain);
    const kept = domain.contains(synapse.value) ? synapse.value : domain.initial;
    const value = requested === undefined ? kept : domain.constrain(requested, this);
    if (!mayWrite(this, 'value', origin)) return;
    batch(() => {
      noteWrite(touch(synapse, this), origin, kindOfWrite(origin));
      Object.assign(synapse, { domain, value, metadata });
    });
  }

  bindFrom(other: Parameter): void {
    const { synapse } = checkLiveParameter(other, this);
    if (this.isDisposed) this.refuseDisposed();
    if (synapse !== this.synapse && mayWrite(this, 'binding')) join(this, synapse);
  }

  bindTo(other: Parameter): void {
    const { synapse } = checkLiveParameter(other, this);
    if (this.isDisposed) this.refuseDisposed();
    if (synapse === this.synapse || isCut(this)) return;
    if ([...synapse.members].every((member) => mayWrite(member, 'binding'))) merge(this.synapse, synapse, this);
  }

  unbind(): void {
    if (this.isBound && (!this.isFollower || mayWrite(this, 'binding'))) leave(this);
  }

  dispose(options?: DisposeOptions): void {
    if (!this?.synapse) refuseLostThis('parameter');
    if (this.isDisposed) return;
    // As an event's listener, this gets an argument that holds no options.
    if (options && isPlainObject(options) && checkOptions(this.maker.registry, 'dispose', options, ['forget']).forget)
      noteDisposalReason(this, 'forgotten');
    if (this.isBound || this.gestures.length || flow.batchDepth) {
      // Partners and observers hear that its gestures are over, and no rollback brings a partner back to it.
      batch(() => {
        leave(this);
        this.replaceGestures([]);
      });
      if (this.isDisposed) return;
    }
    this.isDisposed = true;
    this.maker.release(this);
    dismissListeners(this);
  }

  /** Takes new metadata, and the default and role of a domain that is otherwise the same. Must be called inside a batch. */
  takeDefinition(domain: Domain, metadata: Metadata): void {
    const before = this.fixedDomain!;
    this.replaceMetadata(metadata, KINDS.definition);
    if (sameSpec(before, domain)) return;
    // Followers show the spec of what they joined, but a SuperParameter that owns the state keeps its own.
    const { synapse } = this;
    if (synapse.domain === before && [...synapse.owners].every((owner) => owner.fixedDomain))
      touch(synapse, this).synapse.domain = domain;
    this.fixedDomain = domain;
    onRollback(() => (this.fixedDomain = before));
    whenSettled(() => {
      enqueue(this, listenersOf(this), 'spec', this.spec, REDEFINITION, KINDS.definition);
      settle(this);
    });
  }

  /** The value that lies a number of steps away. */
  valueAfter(steps: number, wrap: boolean): ParameterValue {
    if (!Number.isFinite(steps)) refuseValue(this, steps, 'a finite number of steps');
    const { domain, value, metadata } = this.synapse;
    if (Number.isFinite(metadata.nudgeSize)) steps *= metadata.nudgeSize as number;
    return domain.fromNumber(domain.requireAxis(this).move(domain.toNumber(value), steps, wrap));
  }

  /** The write of a value that differs, made inside a batch, a delivery or a `whenSettled` callback. */
  private setInTurn(next: ParameterValue, origin: unknown): ParameterValue {
    const { synapse } = this;
    if (!mayWrite(this, 'value', origin)) return synapse.value;
    if (flow.batchDepth === 0) enqueue(this, synapse.audience, 'value', next, origin, kindOfWrite(origin, this));
    else if (synapse.domain.fires) noteFiring(this, origin, next);
    else {
      const snapshot = touchValue(synapse, this);
      noteWrite(snapshot, origin, kindOfWrite(origin, this));
      if (next === (snapshot.first ?? snapshot).value && roleOf(this) === 'momentary') noteTap(this, origin);
    }
    synapse.value = next;
    if (flow.batchDepth === 0) settle(this);
    return next;
  }

  private replaceMetadata(metadata: Metadata, kind: ChangeKind = kindOfWrite()): void {
    if (this.isDisposed) this.refuseDisposed();
    if (sameJson(metadata, this.metadata) || !mayWrite(this, 'metadata')) return;
    batch(() => {
      touch(this.synapse, this).metadataKind = kind;
      this.synapse.metadata = metadata;
    });
  }

  private replaceGestures(gestures: Gesture[]): void {
    if (gestures.length === this.gestures.length) return;
    batch(() => (touch(this.synapse, this).synapse.gestures = Object.freeze(gestures)));
  }

  refuseDisposed(): never {
    return fail('DISPOSED', this, 'has been disposed. Create it again to use it.');
  }
}

export function protectParameters(): void {
  // prettier-ignore
  protectClass(LiveParameter, 'parameter', [
    'toJSON', 'toString', 'update', 'setText', 'nudge', 'cycle', 'reset', 'subscribe', 'observe', 'setMetadata',
    'updateMetadata', 'beginGesture', 'changeType', 'bindFrom', 'bindTo', 'unbind',
  ]);
}

/** A parameter of this copy of the package. */
export function checkOwnParameter(parameter: unknown, subject: Subject): LiveParameter {
  checkParameter(parameter, subject);
  return parameter instanceof LiveParameter ? parameter : refuseSecondCopy(parameter);
}

/** The same, and not disposed. */
export function checkLiveParameter(parameter: unknown, subject: Subject): LiveParameter {
  const own = checkOwnParameter(parameter, subject);
  return own.isDisposed ? own.refuseDisposed() : own;
}

function skipping(ignored: unknown, listener: ValueListener): ValueListener {
  return (value, origin): void => {
    if (origin !== ignored) listener(value, origin);
  };
}
