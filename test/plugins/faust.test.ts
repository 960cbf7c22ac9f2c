import { applyPreset, batch, capturePreset, History } from '../../src/index.js';
import { attachFaust } from '../../src/plugins/index.js';
import { useClock } from '../support/clock.js';
import { expect, record, refusal, setUp } from '../support/helpers.js';
import { compile } from './faust-compiler.js';

const PROGRAM = `process = hslider("h:Amp/Level[midi:ctrl 7]", 0.5, 0, 1, 0) * nentry("Times[style:menu{'Once':1;'Thrice':3}]", 1, 1, 3, 1)
  + button("Gate") + checkbox("Lift") : hbargraph("Out", 0, 2);`;

async function attached(prepare?, options = {}) {
  const { registry, errors } = setUp();
  const processor = await compile(PROGRAM);
  prepare?.(processor, registry);
  const writes: any[] = [];
  const write = processor.setParamValue.bind(processor);
  processor.setParamValue = (...args) => (writes.push(args), write(...args));
  const set: any = attachFaust(registry, processor, { namespace: 'fx', ...options });
  const heard = () => +processor.render(null, 1024)[0][1000].toFixed(5);
  return { registry, errors, processor, writes, set, level: set.get('Amp/Level'), heard };
}

describe('attachFaust on an offline processor @integration', () => {
  const clock = useClock();

  it('starts from the current values, and writes nothing', async () => {
    const { level, writes, set } = await attached((processor) => processor.setParamValue('/fx/Amp/Level', 0.1));
    expect([level.value, level.spec.default, level.metadata.midi, set.get('/fx/Amp/Level')]).to.eql([
      0.1,
      0.5,
      'ctrl 7',
      level,
    ]);
    clock.advance(1000);
    expect(writes).to.eql([]);
  });

  it('lets writes, a preset and an undo reach the audio, and meters come back', async () => {
    const { set, level, heard, errors } = await attached();
    const preset = capturePreset(set);
    const history = new History(set);
    level.set(0.1);
    set.get('Times').setText('Thrice');
    expect([heard(), level.value, +set.get('Out').value.toFixed(5)]).to.eql([0.3, 0.1, 0.3]);
    await Promise.resolve();
    applyPreset(set, preset);
    expect(heard()).to.equal(0.5);
    history.undo();
    expect(heard()).to.equal(0.3);
    set.get('Gate').set(true);
    set.get('Lift').set(true);
    expect([heard(), set.get('Out').value]).to.eql([2.3, 2]);
    set.dispose();
    expect([heard(), errors]).to.eql([1.3, []]);
  });

  it("takes the program's own change once, and does not send it back", async () => {
    const { processor, level, writes } = await attached();
    level.set(0.25);
    const values = record(level);
    processor.ctrlChange(0, 7, 127);
    processor.ctrlChange(0, 7, 0);
    processor.setParamValue('/fx/Amp/Level', 0.25);
    clock.advance(1000);
    expect([values, writes.length]).to.eql([[1, 0, 0.25], 2]);
  });

  it('ends in step when both sides change inside a batch', async () => {
    const { processor, level, heard } = await attached();
    const steps = [() => level.set(0.25), () => processor.ctrlChange(0, 7, 127), () => level.set(0.5)];
    for (const order of [
      [0, 1],
      [1, 0],
      [1, 2],
      [0, 1, 2],
    ]) {
      level.set(0.5);
      batch(() => order.forEach((step) => steps[step]()));
      expect(heard()).to.equal(level.value);
    }
  });

  it('follows a reassigned knob, and a value that a watcher gives it as it is made', async () => {
    const restore = (_, registry) => registry.watch('fx/Times').subscribe((times) => times.set(3));
    const { registry, level, heard } = await attached(restore);
    const knob = registry.createSuper('desk', 'knob');
    knob.bindFrom(level);
    knob.set(0.2);
    expect(heard()).to.equal(0.6);
  });

  it("keeps the app's handlers running, and restores them in any order of disposal", async () => {
    const calls = new Set();
    const [input, output] = [(address) => calls.add(address), (address) => calls.add(address)];
    const { set, level, processor, registry, heard } = await attached((processor) => {
      processor.setInputParamHandler(input);
      processor.setOutputParamHandler(output);
    });
    const second = attachFaust(registry, processor, { namespace: 'again' });
    level.set(0.75);
    heard();
    expect([[...calls], second.get('Level').value]).to.eql([['/fx/Amp/Level', '/fx/Out'], 0.75]);
    set.dispose();
    second.dispose();
    expect(processor.getInputParamHandler()).to.equal(input);
    expect(processor.getOutputParamHandler()).to.equal(output);
  });

  it('reports a program that throws, or is destroyed, once', async () => {
    const { level, processor, errors } = await attached();
    processor.setParamValue = () => expect.fail('out of bounds');
    for (const value of [0.1, 0.2, 0.3]) level.set(value);
    expect([level.value, errors.map(({ message }) => message)]).to.eql([
      0.3,
      ['fx: the plug-in refused a write: out of bounds'],
    ]);
    const gone = await attached(undefined, { timeoutMs: 5 });
    gone.processor.destroy();
    gone.level.set(0.1);
    clock.advance(5);
    expect(gone.errors).to.have.length(1);
    gone.level.set(0.2);
    clock.advance(1000);
    expect(gone.errors.map(({ code }) => code)).to.eql(['UNREACHABLE']);
  });

  it('reaches every voice of a polyphonic program and its effect', async () => {
    const processor = await compile(
      'process = button("gate") * hslider("Level", 0.5, 0, 1, 0.01); effect = *(hslider("Master", 1, 0, 1, 0.01));',
      4,
    );
    const set = attachFaust(setUp().registry, processor, { namespace: 'fx' });
    expect([...set].map(({ path, metadata }) => [path, metadata.group, metadata.hidden])).to.eql([
      ['fx/Level', ['Instrument'], undefined],
      ['fx/gate', ['Instrument'], true],
      ['fx/Master', ['Effect'], undefined],
    ]);
    set.get('Level').set(0.2);
    set.get('Master').set(0.5);
    for (const pitch of [60, 64, 67]) processor.keyOn(0, pitch, 127);
    expect(processor.render(null, 1024)[0][1000]).to.be.closeTo(0.3, 1e-6);
  });

  it('reports an unknown option', async () => {
    const { errors } = await attached(undefined, { timeout: 5 });
    expect(errors.join()).to.match(/attachFaust.*"timeout".*timeoutMs/);
  });

  it('refuses wrong arguments, and leaves the handlers alone when a path is in use', async () => {
    const { registry, processor } = await attached();
    const handler = processor.getInputParamHandler();
    refusal('DUPLICATE_ID', () => attachFaust(registry, processor, { namespace: 'fx' }));
    refusal('INVALID_VALUE', () => attachFaust(registry, {} as any, { namespace: 'b' }), /^node/);
    refusal('INVALID_VALUE', () => attachFaust(registry, processor, undefined as any), /^options/);
    expect(processor.getInputParamHandler()).to.equal(handler);
  });
});
