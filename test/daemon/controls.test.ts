import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { DeviceError } from '../../src/nsm/codes';
import * as table from '../../src/nsm/commands';
import { Variant } from '../support/bus';
import { daemonForTest, faults, startDaemon } from '../support/daemon';
import { gpuPath, processorRecord } from '../support/gpu-records';
import { setAsync, setPlain } from '../support/writes';

const path = gpuPath();
const cap = ['~Control.Power.Cap', 'PowerCap'];
const mig = ['com.nvidia.MigMode', 'MIGModeEnabled'];
const settings = 'com.nvidia.InbandReconfigSettings';

describe('a control', () => {
  let daemon, client, gpu;
  const sent = () => gpu.requests.of(table.setPowerLimit).map(({ watts }) => watts);

  beforeAll(async () => {
    const records = [
      processorRecord(0, 'PowerCap', { ReconfigPermissions: { Features: ['CCMode'] } }),
    ];
    ({ client } = daemon = await startDaemon({ records }));
    gpu = daemon.device(30);
    await vi.waitFor(async () => {
      expect(await client.getAll(path)).toMatchObject({
        PowerCap: 1100,
        MinPowerCapValue: 200,
        MaxPowerCapValue: 1200,
      });
    }, 20_000);
  });
  beforeEach(() => gpu.requests.clear());
  afterEach(() => gpu.behave());
  afterAll(() => daemon?.stop());

  it('F21: refuses a wrong type and an unknown property, and sends nothing', async () => {
    for (const [type, value] of [
      ['s', '500'],
      ['i', 500],
      ['(ub)', [500, true]],
    ]) {
      expect(await setAsync(client, path, ...cap, type, value)).toBe('InvalidArgument');
      expect(await setPlain(client, path, ...cap, type, value)).toBe('InvalidArgs');
    }
    for (const member of [
      [cap[0], 'MaxPowerCapValue'],
      ['no.such', 'PowerCap'],
    ]) {
      expect(await setAsync(client, path, ...member, 'u', 500)).toBe('InvalidArgument');
    }
    expect(sent()).toEqual([]);
  });

  it.each([
    ['refuses', faults.error(1)],
    ['does not reply', faults.silent],
  ])('fails, after one request, when the device %s', async (_, fault) => {
    const before = await client.get(path, ...cap);
    gpu.misbehave(fault, table.setPowerLimit);
    expect(await setAsync(client, path, ...cap, 'u', 333)).toBe('WriteFailure');
    expect([sent(), await client.get(path, ...cap)]).toEqual([[333], before]);
  });

  it('keeps writes that share a request from undoing each other', async () => {
    const objects = ['Inband', 'DOE'].map((who) => `${path}/${who}ReconfigPermissions/CCMode`);
    const names = ['AllowOneShotConfig', 'AllowPersistentConfig', 'AllowFLRPersistentConfig'];
    const members = objects.flatMap((object) => names.map((name) => [object, settings, name]));
    for (const value of [true, false]) {
      const outcomes = members.map((member) => setPlain(client, ...member, 'b', value));
      expect(await Promise.all(outcomes)).toEqual(Array(6).fill('Success'));
      const shown = members.map((member) => client.get(...member));
      expect(await Promise.all(shown)).toEqual(Array(6).fill(value));
    }
  });

  const thousand = Array.from({ length: 1000 }, (_, index) => 200 + index);

  it('sends each of 1,000 Properties.Set in order, or answers Unavailable', async () => {
    const outcomes = await Promise.all(thousand.map((w) => setPlain(client, path, ...cap, 'u', w)));
    const taken = thousand.filter((_, index) => outcomes[index] !== 'Unavailable');
    expect(outcomes.filter((outcome) => outcome === 'Success')).toHaveLength(taken.length);
    expect(taken.length).toBeGreaterThanOrEqual(64);
    expect(sent()).toEqual(taken);
    expect(await client.get(path, ...cap)).toBe(taken.at(-1));
  });

  it('sends each of 1,000 Async.Set in order, or answers Unavailable', async () => {
    const start = (watts) =>
      client
        .call(path, 'com.nvidia.Async.Set', 'Set', 'ssv', [
          'xyz.openbmc_project.Control.Power.Cap',
          'PowerCap',
          new Variant('u', watts),
        ])
        .then(
          ([object]) => object,
          ({ name }) => name,
        );
    const answers = await Promise.all(thousand.map(start));
    const taken = thousand.filter((_, index) => !answers[index].endsWith('.Unavailable'));
    expect(taken.length).toBeGreaterThanOrEqual(32);
    await expect.poll(sent).toEqual(taken);
    for (const object of new Set(answers.filter((answer) => answer.startsWith('/')))) {
      await expect.poll(() => client.get(object, '', 'Status')).toMatch(/Success$/);
    }
  });

  it('works again once its record has changed', async () => {
    daemon.setRecords([processorRecord(0, 'PowerCap', 'MIGMode')]);
    await expect.poll(() => client.getAll(path)).toHaveProperty('MIGModeEnabled');
    await expect.poll(() => setAsync(client, path, ...cap, 'u', 640)).toBe('Success');
    expect(sent()).toEqual([640]);
  });
});

describe('long-running commands', () => {
  async function start(resultTimeout) {
    const { client, device } = await daemonForTest({
      records: [processorRecord(0, 'MIGMode', 'CpuOperatingConfig')],
      args: [
        ...['--sensor-polling-time-long-running', 150, '--rr-refresh-limit', 150],
        ...['--response-time-out-long-running', resultTimeout],
      ],
    });
    const use = () => client.get(path, 'com.nvidia.SMUtilization', 'SMUtilization');
    await expect.poll(use).toBeGreaterThan(0);
    return { client, gpu: device(30), use };
  }

  it("F14: a write waits for a poll's result, while ordinary requests go on", async () => {
    const { client, gpu } = await start(30_000);
    let result;
    const withheld = (_, answer) => {
      const [accepted, event] = answer();
      result = event.body;
      return [accepted];
    };
    gpu.misbehave(faults.times(1, withheld), table.getUtilization);
    await expect.poll(() => result).toBeDefined();
    gpu.requests.clear();
    const outcome = setPlain(client, path, ...mig, 'b', true);
    await expect.poll(() => gpu.requests.count(table.getClockFrequency)).toBeGreaterThan(2);
    expect(gpu.requests.count(table.setMigMode)).toBe(0);
    gpu.send(result);
    expect([await outcome, await client.get(path, ...mig)]).toEqual(['Success', true]);
  });

  it('F15: a result that never comes is a failure, and the next command runs', async () => {
    const { client, gpu, use } = await start(500);
    gpu.misbehave(faults.noResult, table.getUtilization, table.setMigMode);
    expect(await setAsync(client, path, ...mig, 'b', true)).toBe('WriteFailure');
    await expect.poll(use).toBeNaN();
    gpu.behave();
    await expect.poll(use).toBeGreaterThan(0);
  });

  it('F16: a result may come at once, and an event may carry a refusal', async () => {
    const { client, gpu } = await start(120_000);
    gpu.misbehave(faults.immediate, table.setMigMode, table.getMigMode);
    expect(await setAsync(client, path, ...mig, 'b', true)).toBe('Success');
    gpu.behave();
    gpu.answer(table.setMigMode, () => {
      throw new DeviceError(4);
    });
    await expect(client.set(path, ...mig, 'b', false)).rejects.toMatchObject({
      name: expect.stringMatching(/WriteFailure$/),
      message: expect.stringContaining(new DeviceError(4).message),
    });
    expect(await client.get(path, ...mig)).toBe(true);
  });
});
