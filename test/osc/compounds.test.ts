import assert from 'node:assert/strict';
import { colorDefinitions, compoundOf, pointDefinitions } from '../../src/index.js';
import { useClock } from '../support/clock.js';
import { message, until, useOsc } from './support.js';

const range = { type: 'number', min: 0, max: 100 } as const;
const rgba = (red, green, blue, alpha) => ({ type: 'color', value: { red, green, blue, alpha } });

describe('points and colours over OSC', () => {
  const rig = useOsc();
  useClock();
  async function lights() {
    const server = await rig.pair({ queryPort: 0, targets: [] });
    const light = server.registry.define('light', {
      ...pointDefinitions('aim', { x: range, y: range }),
      ...colorDefinitions('wash', '#ff8800'),
      ...colorDefinitions('glass', '#00000080'),
      level: range,
    });
    const [aim, wash, glass] = (['aim', 'wash', 'glass'] as const).map((name) => compoundOf(light, name));
    const sent = async (address, ...args) => (await server.send(address, ...args), server.handled());
    return { ...server, light, aim, wash, glass, sent };
  }

  it('take one message as one batch', async () => {
    const { light, aim, wash, glass, sent, errors } = await lights();
    const heard: unknown[] = [];
    for (const compound of [aim, wash]) compound.subscribe(() => heard.push(compound.text));
    await sent('/light/aim', 25, 75);
    await sent('/light/wash', rgba(1, 2, 3, 4));
    await sent('/light/wash', 0, 1, 1, 0.5);
    await sent('/light/wash', 'hsl(240 100% 50%)');
    assert.deepEqual([aim.value, heard.length, heard.slice(3)], [[25, 75], 6, ['#010203', '#00ffff', '#0000ff']]);
    await sent('/light/*', 1, 1, 0);
    assert.deepEqual([wash.text, glass.text, light.get('level').value, errors], ['#ffff00', '#ffff0080', 0, []]);
  });

  it('refuse other arguments, and change no part', async () => {
    const { aim, wash, sent, errors } = await lights();
    for (const args of [[1], [1, 2, 3], [1, NaN], [1, 'up']]) await sent('/light/aim', ...args);
    for (const args of [[1, 0], ['reddish']]) await sent('/light/wash', ...args);
    assert.deepEqual([aim.value, wash.text], [[0, 0], '#ff8800']);
    assert.match(errors[0].message, /\/light\/aim is a point, and takes 2 numbers/);
  });

  it('are listed with their parts, and are sent whole to who asks or listens', async () => {
    const server = await lights();
    const { aim, glass } = (await rig.http(server, '/light')).json.CONTENTS;
    const limits = { MIN: 0, MAX: 100 };
    assert.deepEqual([aim.TYPE, aim.VALUE, aim.RANGE, aim.ACCESS], ['ff', [0, 0], [limits, limits], 3]);
    assert.deepEqual([glass.TYPE, glass.VALUE, Object.keys(glass.CONTENTS)], ['r', ['#00000080'], [...'rgba']]);
    await server.send('/light/wash');
    assert.deepEqual(await server.peer.next(), [['/light/wash', rgba(255, 136, 0, 255).value]]);
    const client = await rig.ws(server);
    await client.listen('/light/aim');
    server.aim.set([3, 4]);
    assert.deepEqual(await client.next(), [['/light/aim', 3, 4]]);
    client.socket.send(message('/light/aim', 5, 6));
    await until(() => server.aim.value[1] === 6);
  });
});
