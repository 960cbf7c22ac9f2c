import assert from 'node:assert/strict';
import fc from 'fast-check';
import { colorDefinitions, compoundOf, History, ParametersRegistry, pointDefinitions } from '../../src/index.js';

const range = { type: 'number', min: -10, max: 10, default: 0, metadata: { unit: 'm' } } as const;
const definitions = {
  ...pointDefinitions('aim', { x: range, y: range }),
  ...pointDefinitions('place', { x: range, y: range, z: range }),
  ...colorDefinitions('wash', '#ff8800'),
  ...colorDefinitions('glass', '#0008'),
};
const makeLight = () => new ParametersRegistry().define('light', definitions);

describe('points and colours', () => {
  it('are ordinary parameters, and keep the types of the set', () => {
    const light = makeLight();
    const alpha: number = light.get('glass/a').value;
    const aim: readonly [number, number] = compoundOf(light, 'aim').value;
    const place: readonly [number, number, number] = compoundOf(light, 'place').value;
    assert.deepEqual([alpha, aim, place, light.size], [0x88 / 255, [0, 0], [0, 0, 0], 12]);
    assert.deepEqual(light.get('aim/x').metadata, { unit: 'm', look: 'pad' });
    assert.equal(compoundOf(light.registry, 'light/glass').text, '#00000088');
    assert.equal(compoundOf(light.registry.select('light'), 'wash').text, '#ff8800');
    // @ts-expect-error The set has no such compound.
    assert.throws(() => compoundOf(light, 'wish'), { code: 'NOT_FOUND', message: /light\/wish/ });
  });

  it('are written in one batch, heard once and undone in one step', () => {
    const light = makeLight();
    const [wash, history, heard] = [compoundOf(light, 'wash'), new History(light), [] as unknown[]];
    const stop = wash.subscribe((value, origin) => heard.push([value, origin]));
    assert.deepEqual(wash.set([0, 2, 0.5], 'desk'), [0, 1, 0.5]);
    assert.deepEqual(heard.slice(1), [[[0, 1, 0.5], 'desk']]);
    stop();
    history.undo();
    assert.deepEqual([wash.text, history.canUndo, heard.length], ['#ff8800', false, 2]);
  });

  it('take all of a write or nothing', () => {
    const light = makeLight();
    const [aim, wash] = [compoundOf(light, 'aim'), compoundOf(light, 'wash')];
    for (const bad of [[1, NaN], [1], [1, 2, 3], null, '12'])
      assert.throws(() => aim.set(bad as never), { code: 'INVALID_VALUE' });
    for (const bad of ['1, left', '1', 7]) assert.throws(() => aim.setText(bad as never), { code: 'INVALID_VALUE' });
    for (const bad of ['', '#12345', 'rgb(1 2)', 'rgb(1,,3)', 'hsl(1px 2 3)', 'rgb(1constructor 2 3)', 'cmy(1 2 3)'])
      assert.throws(() => wash.setText(bad), { code: 'INVALID_VALUE' });
    assert.deepEqual([aim.value, wash.text, aim.setText('1.5 m, -2')], [[0, 0], '#ff8800', [1.5, -2]]);
  });

  it('read the colours of CSS', () => {
    const glass = compoundOf(makeLight(), 'glass');
    const texts = {
      ' #F80 ': '#ff8800ff',
      '#1234': '#11223344',
      'rgb(300, -1, 16)': '#ff0010ff',
      'rgba(100% 0% 20% / 40%)': '#ff003366',
      'hsl(-120deg 100% 50%)': '#0000ffff',
      'hsla(0.5turn, 50%, 40%, .2)': '#33999933',
    };
    for (const [text, shown] of Object.entries(texts)) assert.equal((glass.setText(text), glass.text), shown);
    const roundTrip = (bits: number) => {
      const text = `#${bits.toString(16).padStart(8, '0')}`;
      return (glass.setText(text), glass.text === text);
    };
    fc.assert(fc.property(fc.integer({ min: 0, max: 2 ** 32 - 1 }), roundTrip), { seed: 1 });
  });

  it('refuse a bad definition by name', () => {
    const code = 'INVALID_DEFINITION';
    assert.throws(() => colorDefinitions('wash', 'reddish'), { code, message: /wash: "reddish"/ });
    assert.throws(() => pointDefinitions('aim', { x: range } as never), { code, message: /aim\/y/ });
    assert.throws(() => pointDefinitions('aim', { x: range, y: range, w: range }), { code, message: /"w"/ });
  });
});
