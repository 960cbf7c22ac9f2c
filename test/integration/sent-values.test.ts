import { ManualClock } from '../../src/index.js';
import { SentValues } from '../../src/integration/sent-values.js';
import { expect } from '../support/helpers.js';

describe('the values that were sent', () => {
  function sending(...values: number[]) {
    const clock = new ManualClock();
    const sent = new SentValues(clock, 500);
    for (const value of values) sent.note(value);
    return { clock, sent };
  }

  it('come back once each, in order, and one that is skipped is past', () => {
    const { sent } = sending(1, 0, 1, 2, 3);
    expect([9, 1, 0, 1, 1, 3, 2].map((one) => +sent.takeEcho(one))).to.eql([0, 1, 1, 1, 0, 1, 0]);
  });

  it('are echoes only for a while, though the last stays known', () => {
    const { clock, sent } = sending(1, 2);
    clock.advance(0.2);
    expect([sent.takeEcho(1, 100), sent.has(1), sent.has(1), sent.isEchoDue]).to.eql([false, true, true, true]);
    clock.advance(0.31);
    expect([sent.takeEcho(2), sent.has(2), sent.isEchoDue, sent.last]).to.eql([false, false, false, 2]);
  });

  it('are 4,096 at most', () => {
    const { sent } = sending(...Array(4097).keys());
    expect([sent.has(0), sent.has(1)]).to.eql([false, true]);
  });
});
