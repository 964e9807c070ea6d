import { afterAll, afterEach, beforeAll, describe, expect, it, vi, onTestFinished } from 'vitest';
import * as table from '../../src/nsm/commands';
import { daemonForTest, faults, modelled, startDaemon } from '../support/daemon';
import { gpuPath, gpuRecord, inventory, processorRecord } from '../support/gpu-records';
import { callAsync, setAsync, setPlain } from '../support/writes';

const gpu = gpuPath();
const clockLimit = `${gpu}/Controls/ClockLimit_0`;
const [admin, preset] = [`${gpu}/profile/admin_profile`, `${gpu}/profile/1`];
const fpga = `${inventory}/processors/FPGA_0`;
const config = '~Inventory.Item.Cpu.OperatingConfig';
const smoothing = (name) => `com.nvidia.PowerSmoothing.${name}`;
const unset = 4294967295;
const query = { RetrievalSource: 1, GpuInstance: 255, ComputeInstance: 255 };

const records = [
  processorRecord(
    0,
    ...['MIGMode', 'ECCMode', 'EGMMode', 'EDPpScalingFactor', 'CpuOperatingConfig'],
    ...['PortDisableFuture', 'PowerSmoothing', 'WorkloadPowerProfile', 'ProcessorPerformance'],
    { PCIe: { DeviceId: 0, Count: 1 }, LocationCode: { LocationCode: 'SXM 1' } },
  ),
  gpuRecord('NSM_ControlClockLimit_0', 0),
  gpuRecord('NSM_GPMMetrics', 0, {
    ...query,
    MetricsBitfield: [0b10, 0b100],
    PerInstanceMetrics: [{ ...query, Metric: 'NVDEC', MetricId: 14, InstanceBitfield: 0b101 }],
  }),
  gpuRecord('NSM_GPMPortMetrics', 0, {
    ...query,
    Metrics: ['NVLinkRawTxBandwidthGbps'],
    Ports: [3, 2],
    InstanceBitfield: 0b1111,
  }),
  {
    Name: 'Reset',
    Type: 'NSM_GpuReset',
    UUID: 'STATIC:3:0',
    InventoryObjPath: `${inventory}/accelerator/GPU_`,
    InstanceNumber: 0,
    DeviceIndex: 4,
  },
  {
    Name: 'FPGA',
    Type: 'NSM_FpgaProcessor',
    UUID: 'STATIC:3:0',
    InventoryObjPath: fpga,
    FpgaType: 'Integrated',
  },
];

describe('a processor', () => {
  let daemon, client, device, baseboard;
  const shows = (path, values) => expect.poll(() => client.getAll(path)).toMatchObject(values);
  const answer = (...rest) => onTestFinished(device.answer(...rest));

  beforeAll(async () => {
    const devices = [modelled(), modelled('Baseboard')];
    const args = [
      '--rr-refresh-limit',
      300,
      '--sensor-polling-time-gpm',
      150,
      '--accelerator-dbus',
    ];
    ({ client } = daemon = await startDaemon({ devices, records, args }));
    [device, baseboard] = devices;
    await vi.waitFor(async () => {
      expect(await client.getAll(gpu)).toMatchObject({
        MinSpeed: 120,
        MaxSpeed: 1965,
        AllowableMin: 50,
        AllowableMax: 100,
      });
      expect(await client.getAll(preset)).toMatchObject({ RampUpRate: 40 });
    }, 20_000);
  });
  afterEach(() => daemon.devices.forEach((each) => each.behave()));
  afterAll(() => daemon?.stop());

  it.each([
    [gpu, 'com.nvidia.MigMode', 'MIGModeEnabled', 'b', true, false],
    [gpu, '~Memory.MemoryECC', 'ECCModeEnabled', 'b', false, true],
    [gpu, 'com.nvidia.EgmMode', 'EGMModeEnabled', 'b', true, false],
    [gpu, 'com.nvidia.CCMode', 'CCModeEnabled', 'b', true, false],
    [gpu, 'com.nvidia.CCMode', 'CCDevModeEnabled', 'b', true, false],
    [gpu, 'com.nvidia.Edpp', 'SetPoint', '(tb)', [50, true], [100, false]],
    [gpu, config, 'SpeedConfig', '(bu)', [true, 120], [false, 1965]],
    [clockLimit, config, 'RequestedSpeedLimits', '(uu)', [300, 300], [120, 1700]],
    [gpu, 'com.nvidia.NVLink.NVLinkDisableFuture', 'PortDisableFuture', 'ay', [0, 17], []],
    [gpu, smoothing('PowerSmoothing'), 'PowerSmoothingEnabled', 'b', false, true],
    [gpu, smoothing('PowerSmoothing'), 'ImmediateRampDownEnabled', 'b', true, false],
    ...['TMPFloorPercent', 'RampUpRate', 'RampDownRate', 'RampDownHysteresis'].flatMap((name) => [
      [admin, smoothing('AdminPowerProfile'), name, 'd', 37.5, unset],
      [preset, smoothing('PowerProfile'), name, 'd', 0, 62.5],
    ]),
  ])('%#: takes a property both ways, and then shows it', async (path, name, key, type, a, b) => {
    for (const [set, value] of [
      [setPlain, a],
      [setAsync, b],
    ]) {
      expect(await set(client, path, name, key, type, value), key).toBe('Success');
      expect(await client.get(path, name, key), key).toEqual(value);
    }
  });

  it.each([
    [gpu, 'com.nvidia.Edpp', 'SetPoint', '(bu)', [true, 49]],
    [gpu, 'com.nvidia.Edpp', 'SetPoint', '(tb)', [256 + 60, true]],
    [gpu, config, 'SpeedConfig', '(bu)', [true, 119]],
    [clockLimit, config, 'RequestedSpeedLimits', '(uu)', [900, 800]],
    [clockLimit, config, 'RequestedSpeedLimits', 'a(su)', [['SettingMax', 1966]]],
    [clockLimit, config, 'RequestedSpeedLimits', 'a(su)', [['Max', 1000]]],
    [admin, smoothing('AdminPowerProfile'), 'TMPFloorPercent', 'd', 100.5],
    [admin, smoothing('AdminPowerProfile'), 'RampUpRate', 'd', -1],
    [preset, smoothing('PowerProfile'), 'RampDownRate', 'd', 4294967.295],
  ])('F21: refuses wrong value %# and sends nothing', async (...write) => {
    const { setEdppScaling, setClockLimit, stageSmoothingOverride, updateSmoothingPreset } = table;
    const writes = [setEdppScaling, setClockLimit, stageSmoothingOverride, updateSmoothingPreset];
    device.requests.clear();
    expect(await setAsync(client, ...write)).toBe('InvalidArgument');
    expect(writes.flatMap((command) => device.requests.of(command))).toEqual([]);
  });

  it('keeps the clock limit that a write leaves out', async () => {
    const set = (...pair) =>
      setAsync(client, clockLimit, config, 'RequestedSpeedLimits', 'a(su)', [pair]);
    await Promise.all([set('SettingMin', 400), set('SettingMax', 1500)]);
    expect(await client.get(clockLimit, config, 'RequestedSpeedLimits')).toEqual([400, 1500]);
    expect(await client.get(gpu, config, 'SpeedLimit')).toBe(1500);
  });

  it('leaves one confidential mode on when the other is switched off', async () => {
    await client.set(gpu, 'com.nvidia.CCMode', 'CCDevModeEnabled', 'b', true);
    await client.set(gpu, 'com.nvidia.CCMode', 'CCModeEnabled', 'b', false);
    expect(await client.get(gpu, 'com.nvidia.CCMode', 'CCDevModeEnabled')).toBe(true);
  });

  it('activates a smoothing preset that exists, and drops those that go', async () => {
    const activate = (id) =>
      callAsync(client, gpu, smoothing('ProfileActionAsync'), 'ActivatePresetProfile', 'q', [id]);
    expect([await activate(3), await activate(4)]).toEqual(['Success', 'InvalidArgument']);
    expect(await client.get(gpu, '', 'AppliedProfilePath')).toBe(`${gpu}/profile/3`);
    answer(table.getSmoothingPresets, (_, usual) => ({ presets: usual().presets.slice(0, 2) }));
    await shows(gpu, { AppliedProfilePath: gpu });
    await expect(client.getAll(`${gpu}/profile/3`)).rejects.toThrow('no object');
  });

  it('lists the workload profiles of every page, even where the pages loop', async () => {
    const ids = async () =>
      Object.values(await client.managedValues('/xyz/openbmc_project/inventory'))
        .flatMap((object) => object['com.nvidia.PowerProfile.Profile']?.ProfileId ?? [])
        .sort((a, b) => a - b);
    const chain = (next) =>
      answer(table.getWorkloadProfiles, ({ page }) => ({
        nextPage: next[page] ?? 0,
        profiles: [{ id: page, priority: 1, conflicts: [] }],
      }));
    chain({ 0: 7, 7: 3, 3: 0 });
    await expect.poll(ids).toEqual([0, 3, 7]);
    chain({ 0: 7, 7: 9, 9: 7 });
    await expect.poll(ids).toEqual([0, 7, 9]);
  });

  it('enables workload profiles by a mask of exactly 32 bytes', async () => {
    const name = 'com.nvidia.PowerProfile.ProfileInfoAsync';
    const enable = (mask) => callAsync(client, gpu, name, 'EnablePresetProfile', 'ay', [mask]);
    const mask = [...Array(30).fill(0), 2, 4];
    expect([await enable(mask.slice(1)), await enable(mask)]).toEqual([
      'InvalidArgument',
      'Success',
    ]);
    expect(device.requests.of(table.enableWorkloadProfiles)).toMatchObject([{ profiles: [2, 9] }]);
    expect(await client.get(gpu, '', 'RequestedProfileMask')).toEqual(mask);
  });

  it("names its throttle reasons in NVIDIA's words and in upstream's", async () => {
    answer(table.getThrottleReasons, { softwarePowerCap: true, powerBrake: true });
    await shows(gpu, {
      ThrottleReason: [/SWPowerCap$/, /HWPowerBrakeSlowdown$/].map((p) => expect.stringMatching(p)),
      ThrottleReasonHWPowerBrakeSlowdown: true,
      Throttled: true,
      ThrottleCauses: ['xyz.openbmc_project.Control.Power.Throttle.ThrottleReasons.PowerLimit'],
    });
  });

  it('shows a GPM metric that has no sample as NaN', async () => {
    const link = (n) => `${gpu}/Ports/NVLink_${n}`;
    answer(table.getGpmMetrics, { smActivity: 25, nvlinkRawTx: 8 });
    answer(table.getGpmInstances.of.nvdecUtilization, {
      values: new Map([
        [0, 5],
        [2, 7],
      ]),
    });
    answer(table.getGpmInstances.of.nvlinkRawTx, {
      values: new Map([
        [0, 1],
        [3, 4],
      ]),
    });
    await shows(gpu, {
      SMActivityPercent: 25,
      SMOccupancyPercent: NaN,
      NVLinkRawTxBandwidthGbps: 8,
      NVDecInstanceUtilizationPercent: [5, NaN, 7],
    });
    await shows(link(3), { NVLinkRawTxBandwidthGbps: 4 });
    await shows(link(2), { NVLinkRawTxBandwidthGbps: NaN });
    device.misbehave(faults.error(1), table.getGpmMetrics, table.getGpmInstances);
    await shows(gpu, { SMActivityPercent: NaN, NVDecInstanceUtilizationPercent: [] });
    await shows(link(3), { NVLinkRawTxBandwidthGbps: NaN });
  });

  it('is reset by its baseboard, and released even if that fails', async () => {
    const reset = () => callAsync(client, gpu, '~Control.Processor.ResetAsync', 'Reset');
    const pulse = ['assert', 'release'].map((action) => ({ device: 4, action }));
    expect(await reset()).toBe('Success');
    baseboard.misbehave(faults.times(1, faults.error(1)), table.pcieFundamentalReset);
    expect(await reset()).toBe('WriteFailure');
    expect(baseboard.requests.of(table.pcieFundamentalReset)).toMatchObject([...pulse, ...pulse]);
  });

  it('has the parts that a GB200 does not use', async () => {
    const ending = (word) => expect.stringMatching(`\\.${word}$`);
    await shows(gpu, { Type: ending('GPU'), LocationCode: 'SXM 1', LanesInUse: 16 });
    await shows(`${gpu}/Ports/PCIe_0`, { LanesInUse: 16 });
    await shows(fpga, {
      Type: ending('FPGA'),
      FpgaType: ending('Integrated'),
      Manufacturer: 'NVIDIA',
    });
  });
});

describe('the system GUID', () => {
  async function guidsAfter(devices) {
    const records = devices.map((_, n) => processorRecord(n));
    const { client } = await daemonForTest({ devices, records });
    const guids = () => Promise.all(devices.map((_, n) => client.get(gpuPath(n), '', 'SysGUID')));
    await expect.poll(async () => (await guids()).join()).toMatch(/^(?!0+,)(\w{16}),\1$/);
    return (await guids())[0];
  }

  function holding(instance, hex) {
    const device = modelled('GPU', instance);
    let guid = Buffer.from(hex.padStart(16, '0'), 'hex');
    device.answer(table.getSystemGuid, () => ({ guid }));
    device.answer(table.setSystemGuid, (request) => ((guid = Buffer.from(request.guid)), {}));
    return device;
  }

  it('is kept where a GPU has one, and given to the others until they take it', async () => {
    const devices = [holding(0, '0'), holding(1, 'abc')];
    devices[0].misbehave(faults.slow(1000), table.getSystemGuid);
    devices[0].misbehave(faults.times(1, faults.error(4)), table.setSystemGuid);
    expect(await guidsAfter(devices)).toBe('0000000000000abc');
    expect(devices.map(({ requests }) => requests.count(table.setSystemGuid))).toEqual([2, 0]);
  });

  it('is made up where no GPU has one', async () => {
    expect(await guidsAfter([holding(0, '0'), holding(1, '0')])).toMatch(/[1-9a-f]/);
  });
});
