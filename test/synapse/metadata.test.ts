import { shortLabel } from '../../src/index.js';
import { collect, expect, number, refusal, setUp } from '../support/helpers.js';

describe('metadata', () => {
  it("is a deeply frozen copy, which leaves the caller's objects alone", () => {
    const mine = { midi: { cc: [7] } };
    const { metadata } = setUp().make(number({ metadata: mine }));
    mine.midi.cc.push(8);
    expect([metadata, Object.isFrozen(metadata), Object.isFrozen(metadata.midi.cc)]).to.eql([
      { midi: { cc: [7] } },
      true,
      true,
    ]);
  });

  it('is patched or drafted, and silent when nothing changes', () => {
    const level = setUp().make(number({ metadata: { group: ['A'] } }));
    const seen = collect(level.metadata$);
    level.setMetadata({ group: ['A'], absent: undefined });
    level.updateMetadata((draft) => draft.group.push('B'));
    level.updateMetadata((draft) => (draft.midi = { cc: 1 }));
    level.updateMetadata(() => {});
    level.setMetadata({ group: undefined });
    level.updateMetadata(() => ({ label: 'New' }));
    expect(seen).to.eql([
      { group: ['A'] },
      { group: ['A', 'B'] },
      { group: ['A', 'B'], midi: { cc: 1 } },
      { midi: { cc: 1 } },
      { label: 'New' },
    ]);
  });

  it('refuses what is not JSON, or not what a known key holds', () => {
    const level = setUp().make();
    const cycle: any = {};
    cycle.self = cycle;
    const patches = [
      { a: NaN },
      { a: () => 1 },
      { a: new Date() },
      { a: [undefined] },
      { cycle },
      JSON.parse('{"__proto__":{}}'),
      { precision: 1.5 },
      { group: 'A' },
      { format: {} },
      null,
    ];
    for (const patch of patches)
      refusal('INVALID_VALUE', () => level.setMetadata(patch && { label: 'x', ...patch }), /metadata/);
    expect(level.metadata).to.eql({});
  });

  it('gives a narrow display the longest name that fits', () => {
    const level = setUp().make(number({ metadata: { label: 'Resonance', shortNames: ['🎹es', 'Reso'] } }));
    expect([9, 8, 3, 1, 0].map((width) => shortLabel(level, width))).to.eql(['Resonance', 'Reso', '🎹es', '🎹', '']);
  });

  it("never freezes or keeps the caller's objects that a recipe puts into the draft or returns", () => {
    const parameter = setUp().make();
    const [marks, whole] = [[{ value: 0, label: 'Off' }], { own: { n: 1 } }];
    parameter.updateMetadata((draft) => void (draft.marks = marks));
    marks[0].label = 'Changed';
    expect(parameter.metadata.marks).to.eql([{ value: 0, label: 'Off' }]);
    parameter.updateMetadata(() => whole);
    whole.own.n = 2;
    expect([parameter.metadata, Object.isFrozen(parameter.metadata.own)]).to.eql([{ own: { n: 1 } }, true]);
  });
});
