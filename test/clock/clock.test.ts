import { spawnSync } from 'node:child_process';
import { ManualClock, ParametersRegistry, SilenceTimer, systemClock, wait } from '../../src/index.js';
import { CountingClock } from '../support/clock.js';
import { expect, fc, refusal, until } from '../support/helpers.js';

describe('a manual clock', () => {
  it('runs what is due in order, each at its own time, and nothing that was cancelled', () => {
    const anyWaits = fc.array(fc.tuple(fc.nat(20), fc.boolean()));
    const property = fc.property(anyWaits, fc.array(fc.nat(8)), (waits, moves) => {
      const clock = new ManualClock(100);
      const ran: number[][] = [];
      const cancels = waits.map(([tenths], i) =>
        wait(clock, tenths / 10, () => ran.push([i, Math.round(clock.now() * 10)])),
      );
      waits.forEach(([, isCancelled], i) => isCancelled && cancels[i]());
      for (const tenths of [0, ...moves]) clock.advance(tenths / 10);
      const end = moves.reduce((sum, tenths) => sum + tenths, 0);
      const due = waits.flatMap(([tenths, isCancelled], i) =>
        isCancelled || tenths > end ? [] : [[i, 1000 + tenths]],
      );
      expect(ran).to.eql(due.sort((a, b) => a[1] - b[1]));
    });
    fc.assert(property);
  });

  it('runs a wait that another one starts, within the same move', () => {
    const clock = new ManualClock();
    const times: number[] = [];
    const tick = () => (times.push(clock.now()), wait(clock, 1, tick));
    wait(clock, -5, tick);
    clock.advance(2.5);
    expect([times, clock.now()]).to.eql([[0, 1, 2], 2.5]);
  });

  it('refuses to go back, and a registry refuses what is no clock', () => {
    refusal('INVALID_VALUE', () => new ManualClock().advance(-1), /seconds from 0/);
    refusal('INVALID_VALUE', () => wait(systemClock, NaN, () => {}), /finite/);
    refusal('INVALID_VALUE', () => new ParametersRegistry({ clock: Date.now as any }), /a clock/);
  });
});

describe('a clock without its own waiting', () => {
  it('is waited for while it stands still, and not when it jumps ahead', async () => {
    const clock = { time: 0, reads: 0, now: () => (clock.reads++, clock.time) };
    const ran: string[] = [];
    wait(clock, 0.001, () => ran.push('soon'));
    wait(clock, 3600, () => ran.push('late'));
    await until(() => clock.reads > 6);
    expect(ran).to.eql([]);
    clock.time = 3600;
    await until(() => ran.length === 2);
  });
});

describe('the system clock', () => {
  it('is the default, and tells Unix time', () => {
    const before = Date.now();
    expect(new ParametersRegistry().clock.now() * 1000).to.be.within(before - 2, Date.now() + 2);
  });

  it('follows a date that is set ahead, never steps back, and lets a process end with unref @integration', () => {
    const script = `
      import { systemClock, wait } from 'parasync';
      const [realNow, times] = [Date.now, [systemClock.now()]];
      for (const hours of [1, -5]) {
        Date.now = () => realNow() + hours * 3_600_000;
        await new Promise((resolve) => wait(systemClock, 0.11, resolve));
        times.push(systemClock.now(), systemClock.now());
      }
      wait(systemClock, 1e9, () => console.log('ran'), { unref: true });
      console.log(JSON.stringify(times.map((time) => Math.round((time - times[0]) / 3600))));`;
    const { stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
    expect(JSON.parse(stdout)).to.eql([0, 1, 1, 1, 1]);
  });
});

describe('a silence timer', () => {
  it('acts once for each silence, at the time that the last restart set, with one wait at most', () => {
    const property = fc.property(fc.array(fc.tuple(fc.integer({ min: -1, max: 6 }), fc.nat(6))), (steps) => {
      const clock = new CountingClock();
      const [ran, wanted]: number[][] = [[], []];
      const timer = new SilenceTimer(clock, () => ran.push(clock.now()));
      for (const [seconds, pause] of steps) {
        if (seconds < 0) timer.cancel();
        else timer.restart(seconds);
        if (seconds >= 0 && seconds <= pause) wanted.push(clock.now() + seconds);
        clock.advance(pause);
        expect([timer.isRunning, clock.waits.size]).to.eql([seconds > pause, +(seconds > pause)]);
      }
      expect(ran).to.eql(wanted);
    });
    fc.assert(property);
  });
});
