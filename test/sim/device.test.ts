import { describe, expect, test } from 'vitest';
import { TimeoutError } from '../../src/mctp/requester';
import { DeviceError } from '../../src/nsm/codes';
import { getSupportedCommandCodes, ping } from '../../src/nsm/commands/discovery';
import {
  getAltitudePressure,
  getPower,
  getTemperature,
} from '../../src/nsm/commands/environmentals';
import { mostSeen, RequestLog } from '../../src/sim/request-log';
import { DecodeError } from '../../src/wire';
import { faults } from '../support/simulator';
import { bench } from './client';

const sensor0 = { sensorId: 0, averagingInterval: 0 };

describe('overrides', () => {
  test('a value replaces the answer until it is taken back', async () => {
    const { device, call } = bench();
    const undo = device.answer(getTemperature, { celsius: 12.5 });
    expect(await call(getTemperature, sensor0)).toEqual({ celsius: 12.5 });
    undo();
    expect((await call(getTemperature, sensor0)).celsius).toBeGreaterThan(28);
  });

  test('an answer for one sensor also serves the aggregate request', async () => {
    const { device, call } = bench();
    const before = await call(getTemperature.of.all);
    device.answer(getTemperature, ({ sensorId }) => (sensorId === 1 ? { celsius: 99 } : undefined));
    expect((await call(getTemperature.of.all)).values).toEqual(
      new Map([...before.values, [1, { celsius: 99 }]]),
    );
  });

  test('an answer for one form leaves the others alone', async () => {
    const { device, call } = bench();
    const values = new Map([[7, { celsius: 1 }]]);
    device.answer(getTemperature.of.all, { values });
    device.answer(getTemperature, { celsius: 2 });
    expect(await call(getTemperature.of.all)).toEqual({ values });
    expect(await call(getTemperature, sensor0)).toEqual({ celsius: 2 });
  });

  test('a function can build on the usual answer, or refuse', async () => {
    const { device, call } = bench();
    const { watts } = await call(getPower, sensor0);
    device.answer(getPower, (_, usual) => ({ watts: usual().watts + 1 }));
    expect((await call(getPower, sensor0)).watts).toBeCloseTo(watts + 1);
    device.answer(getPower, () => {
      throw new DeviceError(4, 3);
    });
    await expect(call(getPower, sensor0)).rejects.toMatchObject({
      completionCode: 4,
      reasonCode: 3,
    });
  });

  test('a withdrawn command is neither listed nor answered', async () => {
    const { device, call } = bench();
    const listed = async () => (await call(getSupportedCommandCodes, { messageType: 3 })).codes;
    device.withdraw(getPower);
    expect(await listed()).not.toContain(getPower.code);
    await expect(call(getPower, sensor0)).rejects.toMatchObject({ completionCode: 5 });
    device.support(getPower);
    device.answer(getAltitudePressure, { hectopascals: 900 });
    expect(await listed()).toEqual(
      expect.arrayContaining([getPower.code, getAltitudePressure.code]),
    );
  });
});

describe('faults', () => {
  test.each([
    ['silent', faults.silent, TimeoutError],
    ['error', faults.error(0x7e), DeviceError],
    ['truncated', faults.truncated, DecodeError],
    ['garbage', faults.garbage, TimeoutError],
    ['too slow', faults.slow(2500), TimeoutError],
  ])('%s fails one command, spares the others, and ends', async (_, fault, expected) => {
    const { device, call } = bench();
    device.misbehave(fault, getPower);
    await expect(call(getPower, sensor0)).rejects.toThrow(expected);
    await expect(call(ping)).resolves.toEqual({});
    device.behave();
    await expect(call(getPower, sensor0)).resolves.toHaveProperty('watts');
  });

  test('slowness adds to the latency', async () => {
    const { device, call, clock } = bench();
    device.latency = 20;
    device.misbehave(faults.slow(1500));
    await call(ping);
    expect(clock.now()).toBe(1520);
  });

  test('a reply can be doubled or padded', async () => {
    const { device, call, received } = bench();
    device.misbehave(faults.duplicated);
    await call(ping);
    device.misbehave(faults.oversized);
    await call(ping);
    expect(received.map(({ length }) => length)).toEqual([11, 11, 70_000]);
  });

  test('a fault can last for a number of requests', async () => {
    const { device, call } = bench();
    device.misbehave(faults.times(1, faults.error(4)));
    await expect(call(ping)).rejects.toThrow('not ready');
    await expect(call(ping)).resolves.toEqual({});
  });
});

test('requests are seen with their times and fields', async () => {
  const { device, call, clock } = bench();
  await call(getTemperature, { sensorId: 2 });
  await clock.advance(150);
  await call(getTemperature.of.all);
  await call(ping);
  expect(device.requests.of(getTemperature)).toMatchObject([
    { time: 0, sensorId: 2 },
    { time: 150, sensorId: 255 },
  ]);
  expect(device.requests.of(getTemperature.of.all)).toHaveLength(1);
  expect([device.requests.count(ping), device.requests.count()]).toEqual([1, 3]);
});

test('the request log keeps the latest and counts all', () => {
  const log = new RequestLog();
  const body = Buffer.from('10de8089000000', 'hex');
  for (let time = 0; time < 2.5 * mostSeen; time++) log.add({ time, body });
  expect(log.all()).toHaveLength(mostSeen);
  expect(log.all()[0].time).toBe(1.5 * mostSeen);
  expect(log.count(ping)).toBe(2.5 * mostSeen);
});
