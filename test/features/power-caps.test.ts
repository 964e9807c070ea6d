import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { getInventory, getPowerLimits, setPowerLimit } from '../../src/nsm/commands';
import { daemonForTest, faults, modelled, startDaemon } from '../support/daemon';
import { association, capPath, gpuPath, gpuRecord } from '../support/gpu-records';
import { inventory, processorRecord } from '../support/gpu-records';
import { callAsync, setAsync, setPlain } from '../support/writes';

const cap = '~Control.Power.Cap';
const unset = 4294967295;
const [total, module] = [capPath('Total'), capPath('Module_0')];
const chassis = (name) => `${inventory}/chassis/${name}`;
const upstream = (name) => `/xyz/openbmc_project/control/power/${name}`;

const gpu = (n, parent = `GPU_${n}`, more = {}) =>
  processorRecord(n, {
    PowerCap: { CompositeNumericSensors: [total] },
    Associations: [association('parent_chassis', 'all_processors', chassis(parent))],
    ...more,
  });
const moduleRecord = (n) =>
  gpuRecord('NSM_ModulePowerControl', n, { Parent_Chassis: chassis('Module_0') });
const totalRecord = {
  Name: 'Total',
  Type: 'NSM_ControlTotalGPUPower',
  UUID: 'STATIC:3:0',
  Associations: [association('chassis', 'power_controls', chassis('Tray'))],
};
const twoGpus = () => [modelled('GPU', 0), modelled('GPU', 1)];
const quick = ['--rr-refresh-limit', 150];

describe('power caps', () => {
  let daemon, client;
  const shown = (path) => client.get(path, cap, 'PowerCap');
  const sent = (eid) =>
    daemon
      .device(eid)
      .requests.of(setPowerLimit)
      .map(({ scope, action, persistent, watts }) => [scope, action, persistent, watts]);

  // Polls are 30 s apart, so what shows after a write has been read back.
  beforeAll(async () => {
    const records = [gpu(0), gpu(1), moduleRecord(0), moduleRecord(1), totalRecord];
    ({ client } = daemon = await startDaemon({ devices: twoGpus(), records }));
    await vi.waitFor(async () => {
      expect(await Promise.all([client.getAll(total), client.getAll(module)])).toMatchObject([
        { PowerCap: 2200, MinPowerCapValue: 400, MaxPowerCapValue: 2400, DefaultPowerCap: 2200 },
        { PowerCap: 2700, MinPowerCapValue: 600, MaxPowerCapValue: 3000, DefaultPowerCap: 2700 },
      ]);
    }, 20_000);
  });
  beforeEach(() => daemon.devices.forEach((device) => device.requests.clear()));
  afterEach(() => daemon.devices.forEach((device) => device.behave()));
  afterAll(() => daemon?.stop());

  it.each([gpuPath(), upstream('processor/GPU_0')])('are set at %s, and shown', async (path) => {
    for (const [set, watts] of [
      [setPlain, 200],
      [setAsync, 1200],
    ]) {
      expect(await set(client, path, cap, 'PowerCap', 'u', watts)).toBe('Success');
      expect(sent(30).at(-1)).toEqual(['device', 'set', true, watts]);
      expect(await shown(gpuPath())).toBe(watts);
      expect(await shown(upstream('processor/GPU_0'))).toBe(watts);
      expect(await shown(total)).toBe(watts + (await shown(gpuPath(1))));
    }
  });

  it('can last until the next reset, and be cleared by either method', async () => {
    for (const name of ['ClearPowerCapAsync', 'ClearPowerCap']) {
      await setAsync(client, gpuPath(), cap, 'PowerCap', '(bu)', [false, 700]);
      expect(await client.getAll(gpuPath())).toMatchObject({
        PowerCap: 700,
        OneShotPowerLimit: 700,
      });
      const call = [gpuPath(), `com.nvidia.Common.${name}`, 'ClearPowerCap'];
      await (name.endsWith('Async') ? callAsync(client, ...call) : client.call(...call));
      expect(await client.getAll(gpuPath())).toMatchObject({
        PowerCap: 1100,
        PersistentPowerLimit: 1100,
        OneShotPowerLimit: NaN,
      });
    }
  });

  it('show what the device enforces, not what was asked', async () => {
    const undo = daemon
      .device(30)
      .answer(getPowerLimits, (_, usual) => ({ ...usual(), enforced: 480.9 }));
    expect(await setPlain(client, gpuPath(), cap, 'PowerCap', 'u', 500)).toBe('Success');
    undo();
    expect(await shown(gpuPath())).toBe(480);
  });

  it.each([
    [gpuPath(), [50, 199, 1201, unset]],
    [module, [0, 599, 3001]],
    [total, [399, 2401]],
  ])('F21: %s refuses a value out of range and sends nothing', async (path, values) => {
    const before = await shown(path);
    for (const watts of values) {
      expect(await setPlain(client, path, cap, 'PowerCap', 'u', watts)).toBe('InvalidArgument');
      expect(await setAsync(client, path, cap, 'PowerCap', 'u', watts)).toBe('InvalidArgument');
    }
    expect([sent(30), sent(31), await shown(path)]).toEqual([[], [], before]);
  });

  it('F17: a module gets its watts scaled once, on each GPU', async () => {
    expect(await setAsync(client, module, cap, 'PowerCap', 'u', 2820)).toBe('Success');
    for (const { requests } of daemon.devices) {
      expect(requests.of(setPowerLimit).map(({ body }) => body.readUInt32LE(13))).toEqual([
        2820000,
      ]);
    }
    expect(await shown(module)).toBe(2820);
  });

  it('share a total equally, and go on past a GPU that refuses', async () => {
    expect(await setPlain(client, total, cap, 'PowerCap', 'u', 1001)).toBe('Success');
    expect(await shown(total)).toBe(1000);
    daemon.device(30).misbehave(faults.error(1), setPowerLimit);
    expect(await setPlain(client, total, cap, 'PowerCap', 'u', 1600)).toBe('WriteFailure');
    expect([await shown(gpuPath(0)), await shown(gpuPath(1))]).toEqual([500, 800]);
  });

  it('cannot be disabled', async () => {
    const enable = (value) =>
      setPlain(client, upstream('processor/GPU_0'), cap, 'PowerCapEnable', 'b', value);
    expect([await enable(true), await enable(false)]).toEqual(['Success', 'InvalidArgument']);
    expect(sent(30)).toEqual([]);
  });
});

describe('a cap that is not known', () => {
  it('F17: shows a limit that is not set as 4294967295', async () => {
    const [first, second] = twoGpus();
    first.answer(getPowerLimits, { persistent: null, oneShot: 300, enforced: null });
    first.answer(getInventory.of.maxDevicePower, { value: null });
    const records = [gpu(0), gpu(1), totalRecord];
    const { client } = await daemonForTest({ devices: [first, second], records });
    await expect.poll(() => client.getAll(total)).toMatchObject({ MaxPowerCapValue: unset });
    await expect
      .poll(() => client.getAll(gpuPath()))
      .toMatchObject({
        PowerCap: unset,
        MaxPowerCapValue: unset,
        MaxPowerWatts: unset,
        Persistency: false,
        PersistentPowerLimit: NaN,
        OneShotPowerLimit: 300,
      });
    expect(await client.get(total, cap, 'PowerCap')).toBe(unset);
  });

  it('never gives a partial total', async () => {
    const devices = twoGpus();
    devices[1].misbehave(faults.error(4), getPowerLimits, getInventory);
    // The second GPU's record is skipped, and its GPU counts all the same.
    const records = [gpu(0), gpu(1, 'GPU_1', { PCIe: { DeviceId: 'x' } }), totalRecord];
    const { client } = await daemonForTest({ devices, records, args: quick });
    const signals = await client.recordSignals('PropertiesChanged');
    const shown = (path) => client.get(path, cap, 'PowerCap');

    await expect.poll(() => shown(gpuPath())).toBe(1100);
    expect(await client.getAll(total)).toMatchObject({ PowerCap: unset, MaxPowerCapValue: 0 });
    expect(await setPlain(client, total, cap, 'PowerCap', 'u', 1000)).toBe('Unavailable');
    expect(devices[0].requests.count(setPowerLimit)).toBe(0);
    devices[1].behave();
    await expect.poll(() => shown(total)).toBe(2200);
    devices[0].misbehave(faults.error(1), getPowerLimits);
    await expect.poll(() => shown(total)).toBe(unset);

    const totals = signals.filter(({ path }) => path === total).map(({ body }) => body[1].PowerCap);
    expect(totals.filter((watts) => watts !== undefined)).toEqual([2200, unset]);
  });
});

it('gives upstream bmcweb at most one cap for each processor and chassis', async () => {
  const daemon = await daemonForTest({ records: [gpu(0), gpu(1, 'Tray'), totalRecord] });
  async function subjects() {
    const objects = Object.entries(await daemon.client.managedValues('/'));
    const caps = objects.filter(([path]) => path.startsWith(upstream('')));
    return Object.fromEntries(
      caps.map(([path, object]) => [
        path.slice(upstream('').length),
        object['xyz.openbmc_project.Association.Definitions'].Associations.map((entry) =>
          entry.join(' ').replace(`controlling controlled_by ${inventory}/`, ''),
        ).sort(),
      ]),
    );
  }
  await expect.poll(subjects).toEqual({
    'processor/GPU_0': ['accelerator/GPU_0', 'chassis/GPU_0'],
    'processor/GPU_1': ['accelerator/GPU_1'],
    'total/Total': ['chassis/Tray'],
  });
  daemon.setRecords([gpu(0, 'Tray'), gpu(1, 'Tray')]);
  await expect.poll(subjects).toEqual({
    'processor/GPU_0': ['accelerator/GPU_0'],
    'processor/GPU_1': ['accelerator/GPU_1'],
  });
  daemon.setRecords([gpu(1, 'Tray')]);
  await expect.poll(subjects).toEqual({ 'processor/GPU_1': ['accelerator/GPU_1', 'chassis/Tray'] });
});
