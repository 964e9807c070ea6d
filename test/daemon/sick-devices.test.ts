import { describe, expect, it } from 'vitest';
import { getSupportedCommandCodes, ping } from '../../src/nsm/commands/discovery';
import * as read from '../../src/nsm/commands/environmentals';
import { gapsOf, rig, timesOf } from '../support/rig';
import { faults } from '../support/simulator';

const { getEnergy, getPower, getTemperature, getThermalParameter, getVoltage } = read;
const first = { sensorId: 0, averagingInterval: 0 };

async function polled(options?) {
  const parts = rig(options);
  const priority = [getTemperature, getPower, getEnergy].map((c) =>
    parts.watch(c, first, 'priority'),
  );
  const readings = [...priority, parts.watch(getVoltage, first, 'roundRobin')];
  await parts.clock.advance(1501);
  return { ...parts, readings, losses: () => readings.map(({ losses }) => losses.length) };
}

describe('a silent device', () => {
  it('loses all its readings within 2.5 s, and has them again soon after it answers', async () => {
    const { clock, gpu, readings, slot, watch } = await polled();
    watch(getThermalParameter, first, 'static');
    await clock.advance(0);
    gpu.misbehave(faults.silent);
    await clock.advance(2499);
    expect(readings.map(({ latest }) => latest)).toEqual(Array(4).fill(undefined));
    expect(slot().device.state).toBe('unresponsive');
    await expect(slot().call(ping, {})).rejects.toThrow('is unresponsive');

    await clock.advance(60_000);
    gpu.behave();
    await clock.advance(800);
    expect(readings.every(({ latest }) => latest)).toBe(true);
    expect(gpu.requests.count(getThermalParameter)).toBe(2);
  });

  it('F9, F10: costs its neighbour nothing, however many requests it ignores', async () => {
    const { clock, devices, watch, readings } = await polled({ gpus: [0, 1] });
    watch(getPower, first, 'priority', 'STATIC:0:1');
    devices[0].misbehave(faults.silent);
    await clock.advance(30_000);
    expect(timesOf(devices[0], ping, 1501).length).toBeGreaterThan(40);
    expect(new Set(gapsOf(timesOf(devices[1], getPower, 1650)))).toEqual(new Set([150]));
    devices[0].behave();
    await clock.advance(800);
    expect(readings[1].latest).toBeDefined();
  });

  it('comes back even if it is slow from then on', async () => {
    const { clock, gpu, readings } = await polled();
    gpu.misbehave(faults.silent);
    await clock.advance(5000);
    gpu.misbehave(faults.slow(1500));
    await clock.advance(30_000);
    expect(readings[1].latest).toBeDefined();
  });

  it('is found when it first answers after a minute', async () => {
    const { clock, gpu, watch } = rig();
    gpu.misbehave(faults.silent);
    const power = watch(getPower, first, 'priority');
    await clock.advance(60_000);
    gpu.behave();
    await clock.advance(800);
    expect(power.latest).toBeDefined();
  });
});

describe('a device that is alive', () => {
  it('does not flap when it takes 1.5 s', async () => {
    const { clock, gpu, losses } = await polled();
    gpu.misbehave(faults.slow(1500));
    await clock.advance(120_000);
    expect(losses()).toEqual([0, 0, 0, 0]);
  });

  it.each([0, 1500])('loses only the command that it ignores (latency %i ms)', async (latency) => {
    const { clock, gpu, losses, readings } = await polled();
    gpu.latency = latency;
    await clock.advance(10_000);
    gpu.misbehave(faults.silent, getEnergy);
    await clock.advance(120_000);
    expect(losses()).toEqual([0, 0, 1, 0]);
    expect(timesOf(gpu, getEnergy, 11_501).length).toBeLessThan(11);
    gpu.behave();
    await clock.advance(40_000);
    expect(readings[2].latest).toBeDefined();
  });

  it('keeps a value over one lost reply, and not beyond 5 s of them', async () => {
    const { clock, gpu, losses, readings } = await polled();
    gpu.misbehave(faults.times(1, faults.silent), getPower);
    await clock.advance(10_000);
    expect(losses()).toEqual([0, 0, 0, 0]);
    gpu.misbehave(faults.silent, getPower);
    await clock.advance(5150);
    expect(readings[1].latest).toBeUndefined();
  });

  it('does not wait out a timeout for every request of an ignored command', async () => {
    const { clock, gpu, watch } = await polled();
    gpu.misbehave(faults.silent, getThermalParameter);
    for (let sensorId = 0; sensorId < 18; sensorId++) {
      watch(getThermalParameter, { sensorId }, 'roundRobin');
    }
    await clock.advance(300_000);
    expect(gpu.requests.count(getThermalParameter)).toBeLessThan(15);
  });

  it.each([
    ['an error code', faults.error(1)],
    ['a truncated reply', faults.truncated],
  ])('loses a value at once to %s', async (_, fault) => {
    const { clock, gpu, losses, readings } = await polled();
    gpu.misbehave(fault, getPower);
    await clock.advance(150);
    expect(losses()).toEqual([0, 1, 0, 0]);
    gpu.behave();
    await clock.advance(150);
    expect(readings[1].latest).toBeDefined();
  });

  it('F20: follows its command list, with or without a rediscovery event', async () => {
    const { clock, gpu, losses, readings } = await polled();
    gpu.withdraw(getPower, getEnergy);
    await clock.advance(2000);
    expect(losses()).toEqual([0, 1, 1, 0]);
    const sent = gpu.requests.count(getPower);
    await clock.advance(10_000);
    expect(gpu.requests.count(getPower)).toBe(sent);
    gpu.support(getPower, getEnergy);
    await clock.advance(3200);
    expect(readings.every(({ latest }) => latest)).toBe(true);
  });

  it('is asked again for a command list that it refused', async () => {
    const { clock, gpu, watch } = rig();
    gpu.misbehave(faults.error(0x7e), getSupportedCommandCodes);
    const power = watch(getPower, first, 'priority');
    await clock.advance(20_000);
    expect(gpu.requests.count(getPower)).toBe(0);
    gpu.behave();
    await clock.advance(4500);
    expect(power.latest).toBeDefined();
  });
});

describe('the log', () => {
  it.each([
    ['silence', faults.silent],
    ['error codes', faults.error(0x7f, 5)],
    ['garbage', faults.garbage],
  ])('has fewer than 10 lines for an hour of %s', async (_, fault) => {
    const { clock, gpu, logs, readings } = await polled({ settings: { priorityInterval: 1500 } });
    logs.length = 0;
    gpu.misbehave(fault);
    await clock.advance(3_600_000);
    gpu.behave();
    await clock.advance(120_000);
    expect(readings.every(({ latest }) => latest)).toBe(true);
    expect(logs.length).toBeLessThan(10);
    expect(logs.at(-1)).toContain('recovered');
  });

  it('stays quiet about a failure that comes and goes', async () => {
    const { clock, gpu, logs } = await polled();
    logs.length = 0;
    for (let round = 0; round < 100; round++) {
      gpu.misbehave(faults.times(1, faults.error(0x7e)), getPower);
      await clock.advance(1000);
    }
    await clock.advance(61_000);
    expect(logs).toHaveLength(4);
    expect(logs[0]).toMatch(/EID 30 .*0x7e \(busy\).*GetCurrentPowerDraw/);
  });
});
