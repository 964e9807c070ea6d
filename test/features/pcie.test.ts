import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { clearPcieSource, getClockOutputs, getPcieGroup } from '../../src/nsm/commands';
import { faults, modelled, startDaemon } from '../support/daemon';
import { objectsOf, quickPolls, system } from '../support/objects';

const devices = [
  modelled('GPU'),
  modelled('Switch'),
  modelled('PCIeBridge'),
  modelled('Baseboard'),
];
const [gpu, nvSwitch, , baseboard] = devices;
const [onGpu, onSwitch, onBridge, onBaseboard] = [0, 1, 2, 3].map((type) => ({
  UUID: `STATIC:${type}:0`,
}));

const port = { PortType: 'UpstreamPort', PortProtocol: 'PCIe' };
const retimer = { ...onBaseboard, DeviceInstance: 2, InventoryObjPath: `${system}/retimer/` };
const parts = {
  Type: 'NSM_ChassisPCIeDevice',
  ChassisName: 'Tray',
  PCIeDevice: { Functions: [1] },
  ClockOutputEnableState: { InstanceNumber: 1 },
};

// prettier-ignore
const records = [
  { ...parts, Name: 'GPU', UUID: gpu.uuid, LTSSMState: {} },
  { ...parts, Name: 'Switch', ...onSwitch },
  { Type: 'NSM_ChassisPCIeSlot', Name: 'Slot', ChassisName: 'Tray', ...onGpu, SlotType: 'OEM' },
  { Type: 'NSM_GPU_PCIe_0', Name: 'GPU port', ...onGpu, InventoryObjPath: `${system}/GPU`, ClearableScalarGroup: [4, 3], PortInfo: port },
  { Type: 'NSM_Processor', Name: 'Same counters', ...onGpu, InventoryObjPath: `${system}/GPU`, PCIe: { DeviceId: 0, Count: 1 } },
  { Type: 'NSM_FpgaPort', Name: 'FPGA port', ...onBaseboard, InventoryObjPath: `${system}/FPGA`, DeviceIndex: 9, PortInfo: port, PortState: { LinkStatus: 'LinkDown' }, PCIe: {} },
  { Type: 'NSM_PCIePort', Name: 'NIC port', ...onBridge, InventoryObjPath: `${system}/NIC`, ...port, Health: 'Warning', LinkState: 'Disabled' },
  { Type: 'NSM_PCIeRetimer', Name: 'Retimer', ...onBaseboard },
  { Type: 'NSM_PCIeRetimer_PCIeDevices', Name: 'Device', ...retimer, DeviceType: 'SingleFunction' },
  { Type: 'NSM_PCIeRetimer_Switch', Name: 'RetimerSwitch', ...retimer },
  { Type: 'NSM_PCIeRetimer_PCIeLink', Name: 'Up', ...retimer, ...port, Count: 2 },
];

const devicePath = (name) => `${system}/chassis/Tray/PCIeDevices/${name}`;
const gpuPort = `${system}/GPU/Ports/PCIe_0`;
let daemon, objects;

beforeAll(async () => {
  daemon = await startDaemon({ devices, records, args: quickPolls });
  objects = objectsOf(daemon);
});
afterEach(() => gpu.behave());
afterAll(() => daemon.stop());

describe('a PCIe device', () => {
  it('has its link, and the functions that its record lists', () =>
    objects.shows(devicePath('GPU'), {
      PCIeType: 'Gen5',
      MaxPCIeType: 'Gen6',
      LanesInUse: 16,
      Function0VendorId: '',
      Function1VendorId: '0x10DE',
      LTSSMState: 'L0',
    }));

  it("has a GPU's interfaces only if it turns out to be one", async () => {
    await objects.shows(devicePath('GPU'), {
      AERCorrectableErrorStatus: '0x00000001',
      NVLinkReferenceClockEnabled: true,
    });
    expect(Object.keys(await objects.read(devicePath('Switch'))).join()).not.toMatch(/AER|NVLink/);
  });

  it.each([
    [17, true],
    [1, false],
  ])('as switch 1, with clock output %i on, has a clock: %s', async (bit, on) => {
    nvSwitch.answer(getClockOutputs, { enabled: [bit] });
    await objects.shows(devicePath('Switch'), { PCIeReferenceClockEnabled: on });
  });

  it('takes codes that it does not know as unknown', async () => {
    const link = { generation: 9, lanes: 8, targetGeneration: 0, maxGeneration: 0, maxLanes: 0 };
    const undo = [
      gpu.answer(getPcieGroup.of.link, link),
      gpu.answer(getPcieGroup.of.ltssm, { state: 255, invalidFlits: 0 }),
    ];
    await objects.shows(devicePath('GPU'), {
      PCIeType: 'Unknown',
      LanesInUse: 8,
      LTSSMState: 'IllegalState',
    });
    await objects.shows(gpuPort, { CurrentSpeed: 0, MaxSpeed: 0, ActiveWidth: 8 });
    for (const step of undo) step();
  });

  it('shows no link while the device refuses to tell', async () => {
    await objects.shows(gpuPort, { CurrentSpeed: 32, ActiveWidth: 16 });
    gpu.misbehave(faults.error(1), getPcieGroup);
    await objects.shows(devicePath('GPU'), {
      PCIeType: 'Unknown',
      LanesInUse: 0,
      LTSSMState: 'NA',
    });
    await objects.shows(`${system}/chassis/Tray/Slot`, { Generation: 'Unknown', Lanes: 0 });
    await objects.shows(gpuPort, { CurrentSpeed: 0, ActiveWidth: 0 });
  });

  it('clears its AER status', async () => {
    const undo = gpu.answer(getPcieGroup.of.aer, () =>
      gpu.requests.count(clearPcieSource)
        ? undefined
        : { uncorrectableStatus: 0xabc, correctableStatus: 0 },
    );
    await objects.shows(devicePath('GPU'), { AERUncorrectableErrorStatus: '0x00000ABC' });
    expect(
      await objects.operate(devicePath('GPU'), 'com.nvidia.PCIe.AERErrorStatus', 'ClearAERStatus'),
    ).toBe('Success');
    expect(gpu.requests.of(clearPcieSource)).toMatchObject([
      { device: 0, group: 'aer', source: 0 },
    ]);
    expect((await objects.read(devicePath('GPU'))).AERUncorrectableErrorStatus).toBe('0x00000000');
    undo();
  });
});

describe("a GPU's port", () => {
  const clear = (name) =>
    objects.operate(gpuPort, '~PCIe.ClearPCIeCounters', 'ClearCounter', 's', [name]);

  it('lists the clearable counters in one order', () =>
    objects.shows(gpuPort, {
      ClearableCounters: [
        'L0ToRecoveryCount',
        'NAKReceivedCount',
        'NAKSentCount',
        'ReplayRolloverCount',
        'ReplayCount',
      ],
    }));

  it.each([
    ['NonFatalErrorCount', 'nonfeCount'],
    ['UnsupportedRequestCount', 'UnsupportedRequestCount'],
    ['CorrectableErrorCount', 'ceCount'],
    ['L0ToRecoveryCount', 'L0ToRecoveryCount'],
    ['NAKReceivedCount', 'NAKReceivedCount'],
    ['NAKSentCount', 'NAKSentCount'],
    ['ReplayRolloverCount', 'ReplayRolloverCount'],
    ['xyz.openbmc_project.PCIe.ClearPCIeCounters.CounterType.ReplayCount', 'ReplayCount'],
  ])('clears %s, on the processor too', async (counter, property) => {
    await expect.poll(async () => (await objects.read(gpuPort))[property]).toBeGreaterThan(0);
    expect(await clear(counter)).toBe('Success');
    for (const path of [gpuPort, `${system}/GPU`])
      expect((await objects.read(path))[property]).toBe(0);
  });

  it('sends nothing for a counter that it does not know', async () => {
    const before = gpu.requests.count(clearPcieSource);
    expect(await clear('toString')).toBe('InvalidArgument');
    expect(gpu.requests.count(clearPcieSource)).toBe(before);
  });
});

it("reads an FPGA's port by its index", () =>
  objects.shows(`${system}/FPGA`, {
    L0ToRecoveryCount: 12,
    CurrentSpeed: 32,
    Width: 16,
    LinkStatus: 'LinkDown',
  }));

it("publishes a network device's port", () =>
  objects.shows(`${system}/NIC`, {
    L0ToRecoveryCount: 3,
    MaxSpeed: 64,
    Health: 'Warning',
    LinkState: 'Disabled',
    Protocol: 'PCIe',
  }));

it('reads retimer 2 as device 3 and clock output 10', async () => {
  baseboard.answer(getClockOutputs, { enabled: [9, 11] });
  await objects.shows(`${system}/retimer/Device`, {
    PCIeType: 'Gen5',
    PCIeReferenceClockEnabled: false,
  });
  baseboard.answer(getClockOutputs, { enabled: [10] });
  await objects.shows(`${system}/retimer/RetimerSwitch`, {
    VendorId: '0x10de',
    SupportedProtocols: ['PCIe'],
    PCIeReferenceClockEnabled: true,
  });
  await objects.shows(`${system}/retimer/Up_1`, {
    L0ToRecoveryCount: 6,
    ceCount: NaN,
    ActiveWidth: 16,
  });
  await objects.shows(`${system}/chassis/Retimer`, { Type: 'Component', Health: 'OK' });
  expect(daemon.messages(/skipped/)).toEqual([]);
});
