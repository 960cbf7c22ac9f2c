import { of, range, Subject, throwError } from 'rxjs';
import { batch, changesOf, feed } from '../../src/index.js';
import { collect, expect, number, record, refusal, setUp, until } from '../support/helpers.js';

describe('feed', () => {
  it('writes what an Observable, an iterable, a promise or a generator gives, with its origin', async () => {
    const level = setUp().make();
    const heard: unknown[] = [];
    level.onChange((value, origin) => heard.push([value, origin]));
    feed(level, of(1), 'stream');
    feed(level, [2]);
    feed(level, Promise.resolve(3));
    feed(
      level,
      (async function* () {
        await until(() => level.value === 3);
        yield 4;
      })(),
    );
    await until(() => heard.length === 4);
    expect(heard).to.eql([
      [1, 'stream'],
      [2, undefined],
      [3, undefined],
      [4, undefined],
    ]);
  });

  it("reports a refused value and carries on, and reports the source's error", () => {
    const { make, errors } = setUp();
    const level = make();
    const heard = record(level);
    feed(level, of<any[]>(1, 'loud', 2));
    feed(
      level,
      throwError(() => 'broken'),
    );
    expect([heard, errors.map((error) => error.code ?? error)]).to.eql([
      [1, 2],
      ['INVALID_VALUE', 'broken'],
    ]);
    refusal('INVALID_VALUE', () => feed(level, 5 as any), /Observable/);
  });

  it('lets go of the source when it is stopped, and when the parameter goes, even in mid-flow', () => {
    const { make, errors } = setUp();
    const [level, source] = [make(), new Subject<number>()];
    feed(level, source)();
    expect(source.observed).to.equal(false);
    feed(level, source);
    level.onChange((value) => value === 3 && level.dispose());
    feed(level, range(0, Infinity));
    expect([level.value, source.observed, errors]).to.eql([3, false, []]);
    refusal('DISPOSED', () => feed(level, source));
  });
});

describe('text$', () => {
  it('gives the text now, and once for each change of it', () => {
    const { make, makeSuper } = setUp();
    const knob = makeSuper(number({ step: 1 }));
    const texts = collect(knob.text$);
    knob.set(5);
    knob.setMetadata({ color: 'red' });
    knob.setMetadata({ unit: 'ms' });
    knob.bindFrom(make({ type: 'frequency', default: 440 }));
    knob.dispose();
    expect([texts, collect(make({ type: 'void' }).text$)]).to.eql([['0', '5', '5 ms', '440.00 Hz', 'complete'], ['']]);
  });
});

describe('changesOf', () => {
  it("gives each change of a scope with that change's own value", () => {
    const { registry } = setUp();
    const set = registry.redefine('s', { a: number() });
    const a = set.get('a');
    a.onChange((value) => value === 5 && a.set(6));
    const changes: unknown[] = [];
    const subscription = changesOf(set).subscribe(({ kind, path, value, origin }: any) =>
      changes.push([kind, path, kind === 'spec' ? value.default : value, ...(kind === 'value' ? [origin] : [])]),
    );
    a.set(5, 'me');
    batch(() => a.setMetadata({ unit: 'x' }));
    registry.redefine('s', { a: number({ default: 2, metadata: { unit: 'x' } }) });
    registry.redefine('s', { a: number({ max: 50 }) });
    registry.create('s', 'apart', number());
    subscription.unsubscribe();
    registry.get('s/a').set(1);
    expect(changes).to.eql([
      ['add', 'a', 0],
      ['value', 'a', 5, 'me'],
      ['value', 'a', 6, undefined],
      ['metadata', 'a', { unit: 'x' }],
      ['spec', 'a', 2],
      ['remove', 'a', 6],
      ['add', 'a', 6],
    ]);
  });
});
