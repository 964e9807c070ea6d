import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { getEnergy, getPower, getTemperature } from '../../src/nsm/commands';
import { rediscoveryEvent, xidEvent } from '../../src/nsm/events';
import { encodeRequest, encodeResponse } from '../../src/nsm/message';
import { faults } from '../support/daemon';
import { healthy, records, sick, stage } from './stage';

const first = { sensorId: 0, averagingInterval: 0 };
const isWrong = ([name, value]) => value !== healthy[name] && !Object.is(value, sick[name]);

describe('the daemon, when a device', () => {
  it('goes silent, loses its readings and sums together and keeps polling the others', async () => {
    const { gpu, neighbour, readings, changes } = await stage();
    gpu.misbehave(faults.silent);
    gpu.requests.clear();
    await expect.poll(readings).toEqual(sick);
    const [ignored, ping] = gpu.requests.all();
    const isMeanwhile = ({ time }) => time > ignored.time && time < ping.time;
    expect(neighbour.requests.all().filter(isMeanwhile).length).toBeGreaterThan(2);
    gpu.behave();
    await expect.poll(readings).toEqual(healthy);
    await expect.poll(() => changes().length).toBe(8);
  });

  it('takes three quarters of the timeout to answer, changes nothing', async () => {
    const { gpu, changes } = await stage();
    gpu.misbehave(faults.slow(1500));
    gpu.requests.clear();
    await expect.poll(() => gpu.requests.count()).toBeGreaterThan(3);
    expect(changes()).toEqual([]);
  });

  it('ignores one command, loses that reading alone', async () => {
    const { gpu, readings, changes } = await stage({
      args: ['--response-time-out', 700, '--ping-time-out', 700],
    });
    gpu.misbehave(faults.silent, getEnergy);
    await expect.poll(readings).toEqual({ ...healthy, Energy: NaN });
    await expect.poll(changes).toEqual([['Energy', NaN]]);
  });

  it('sends garbage, truncated or oversized replies, publishes no wrong value', async () => {
    const { daemon, gpu, readings, changes } = await stage({ args: ['--response-time-out', 500] });
    for (const fault of [faults.garbage, faults.truncated, faults.oversized]) {
      gpu.misbehave(fault);
      await expect.poll(readings).toEqual(sick);
      gpu.behave();
      await expect.poll(readings).toEqual(healthy);
    }
    expect(changes().filter(isWrong)).toEqual([]);
    expect(daemon.logs.length).toBeLessThan(15);
  });

  it('F7, F8, F23: sends duplicated, unsolicited and short messages, takes none of them', async () => {
    const { gpu, neighbour, changes, periods } = await stage();
    const wrongPower = (request, change) => {
      const reply = encodeResponse(getPower, request, { watts: 1 });
      change?.(reply);
      return reply;
    };
    gpu.misbehave(faults.duplicated, getTemperature);
    gpu.misbehave((request, usual) => {
      const noise = [
        Buffer.of(0x10, 0xde),
        wrongPower(request, (reply) => (reply[2] ^= 1)),
        wrongPower(request, (reply) => (reply[4] = 4)),
        wrongPower(request, (reply) => (reply[5] = 4)),
        encodeRequest(getPower, first),
      ];
      for (const message of noise) gpu.send(message);
      neighbour.send(wrongPower(request, (reply) => (reply[5] = getEnergy.code)));
      return [...usual(), { body: wrongPower(request), delay: 0, isResponse: true }];
    }, getPower);
    await periods(6);
    expect(changes()).toEqual([]);
  });

  it('floods it with events, keeps its readings and bounds the logs', async () => {
    const xids = { Type: 'NSM_Event_XID', Name: 'XID', UUID: 'STATIC:0:0', MessageId: 'A.1.0.B' };
    const { daemon, gpu, readings, changes, periods } = await stage({
      records: [...records, xids],
    });
    const xid = { flags: 0, xid: 79, sequence: 0, nanoseconds: 0n, text: 'again' };
    for (let burst = 0; burst < 400; burst++) {
      for (let count = 0; count < 49; count++) gpu.emit(xidEvent, xid);
      gpu.emit(rediscoveryEvent, {});
      await sleep(5);
    }
    await periods(2);
    await expect
      .poll(() => daemon.messages(/dropped \d+ log entries: EID 30 .* too fast/))
      .not.toEqual([]);
    await expect.poll(readings).toEqual(healthy);
    expect(changes().filter(isWrong)).toEqual([]);
    expect(daemon.logService.entries.length).toBeLessThan(1200);
    expect(daemon.logs.length).toBeLessThan(15);
  });
});
