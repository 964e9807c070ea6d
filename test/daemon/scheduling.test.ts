import { describe, expect, it } from 'vitest';
import { BusyError } from '../../src/daemon/errors';
import { ping } from '../../src/nsm/commands/discovery';
import * as read from '../../src/nsm/commands/environmentals';
import { findCommand } from '../../src/nsm/table';
import { gapsOf, rig, timesOf } from '../support/rig';
import { faults } from '../support/simulator';

const { getEnergy, getPower, getTemperature, getThermalParameter, getVoltage } = read;
const first = { sensorId: 0, averagingInterval: 0 };
const [getUtilization, getMigMode] = [findCommand(3, 0x47), findCommand(3, 0x4d)];

describe('polling', () => {
  it('keeps priority readings on a grid that does not drift', async () => {
    const { clock, gpu, watch } = rig();
    gpu.latency = 7;
    watch(getTemperature, first, 'priority');
    watch(getPower, first, 'priority');
    await clock.advance(15_000);
    const times = timesOf(gpu, getTemperature, 1500);
    expect(times[0] % 150).toBe(0);
    expect(new Set(gapsOf(times))).toEqual(new Set([150]));
  });

  it('gives each class its own pace', async () => {
    const { clock, gpu, watch } = rig();
    watch(getEnergy, first, 'gpm');
    watch(getUtilization, {}, 'priority');
    watch(getVoltage, first, 'roundRobin');
    watch(getThermalParameter, first, 'static');
    await clock.advance(95_000);
    expect(new Set(gapsOf(timesOf(gpu, getEnergy)))).toEqual(new Set([900]));
    expect(new Set(gapsOf(timesOf(gpu, getUtilization)))).toEqual(new Set([9900]));
    expect(gapsOf(timesOf(gpu, getVoltage))).toEqual([30_000, 30_000, 30_000]);
    expect(gpu.requests.count(getThermalParameter)).toBe(1);
  });

  it('shares one request, at the pace of its most urgent watcher', async () => {
    const { clock, gpu, watch } = rig();
    const slow = watch(getTemperature.of.all, {}, 'roundRobin');
    const fast = watch(getTemperature.of.all, {}, 'priority');
    await clock.advance(1490);
    expect(gpu.requests.count(getTemperature)).toBe(10);
    expect(slow.latest).toBe(fast.latest);
    fast.stop();
    await clock.advance(10_000);
    expect(gpu.requests.count(getTemperature)).toBe(11);
  });

  it('serves a watcher that comes after a read-once item was read', async () => {
    const { clock, gpu, watch } = rig();
    gpu.answer(getThermalParameter, { celsius: 91 });
    watch(getThermalParameter, first, 'static');
    await clock.advance(1000);
    const late = watch(getThermalParameter, first, 'static');
    await clock.advance(200);
    expect(late.latest).toEqual({ celsius: 91 });
  });

  it('sends a call ahead of the polls that wait', async () => {
    const { clock, gpu, watch, slot } = rig();
    gpu.latency = 5;
    for (let sensorId = 0; sensorId < 10; sensorId++)
      watch(getTemperature, { sensorId }, 'priority');
    await clock.advance(1502);
    const call = slot().call(getVoltage, first);
    await clock.advance(20);
    await call;
    expect(timesOf(gpu, getVoltage)).toEqual([1505]);
  });

  it('lets no stream of calls starve the priority readings, and bounds their queue', async () => {
    const { clock, gpu, watch, slot } = rig();
    watch(getPower, first, 'priority');
    await clock.advance(1000);
    gpu.latency = 50;
    const calls = Promise.allSettled(Array.from({ length: 100 }, () => slot().call(ping, {})));
    await clock.advance(5000);
    const refused = (await calls).filter(({ reason }) => reason instanceof BusyError);
    expect(refused).toHaveLength(35);
    expect(Math.max(...gapsOf(timesOf(gpu, getPower, 900)))).toBeLessThanOrEqual(350);
  });

  it('lets no overrun of priority readings starve the rest', async () => {
    const { clock, gpu, watch } = rig();
    gpu.latency = 100;
    for (const command of [getTemperature, getPower, getEnergy]) watch(command, first, 'priority');
    const voltage = watch(getVoltage, first, 'roundRobin');
    await clock.advance(4000);
    expect(voltage.latest).toBeDefined();
  });

  it('runs one long-running command at a time, and other requests meanwhile', async () => {
    const { clock, gpu, watch } = rig();
    gpu.misbehave(faults.times(1, faults.noResult), getUtilization);
    watch(getPower, first, 'priority');
    const utilization = watch(getUtilization, {}, 'roundRobin');
    watch(getMigMode, {}, 'roundRobin');
    await clock.advance(11_000);
    expect(timesOf(gpu, getMigMode)[0] - timesOf(gpu, getUtilization)[0]).toBe(3000);
    expect(new Set(gapsOf(timesOf(gpu, getPower)))).toEqual(new Set([150]));
    expect(utilization.latest).toBeDefined();
  });

  it('does not send a command that the device does not list', async () => {
    const { clock, gpu, watch, slot } = rig();
    gpu.withdraw(getEnergy);
    watch(getEnergy, first, 'priority');
    await clock.advance(5000);
    await expect(slot().call(getEnergy, first)).rejects.toThrow('unsupported command');
    expect(gpu.requests.count(getEnergy)).toBe(0);
  });

  it('F6: repeats a read-once item that is not ready, until it is', async () => {
    const { clock, gpu, watch } = rig();
    gpu.misbehave(faults.error(4), getThermalParameter);
    const item = watch(getThermalParameter, first, 'static');
    await clock.advance(60_000);
    expect(gpu.requests.count(getThermalParameter)).toBeLessThan(20);
    gpu.behave();
    await clock.advance(4200);
    expect(item.latest).toBeDefined();
    await clock.advance(120_000);
    expect(timesOf(gpu, getThermalParameter, 60_001)).toHaveLength(1);
  });

  it('ends a read-once item at code 5, until the next discovery', async () => {
    const { clock, gpu, watch, slot } = rig();
    gpu.misbehave(faults.error(5), getThermalParameter);
    watch(getThermalParameter, first, 'static');
    await clock.advance(120_000);
    expect(gpu.requests.count(getThermalParameter)).toBe(1);
    slot().device.rediscover();
    await clock.advance(1000);
    expect(gpu.requests.count(getThermalParameter)).toBe(2);
  });

  it('makes up no missed polls, and no timeout, after a pause', async () => {
    const { clock, gpu, watch } = rig();
    gpu.latency = 5;
    const power = watch(getPower, first, 'priority');
    await clock.advance(1502);
    clock.pause(10_000);
    await clock.advance(300);
    expect(timesOf(gpu, getPower, 1502).length).toBeLessThanOrEqual(3);
    expect(power.losses).toEqual([]);
  });
});
