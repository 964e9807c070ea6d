import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { getDriverInfo, getFpgaSettings, getInventory } from '../../src/nsm/commands';
import { setWriteProtection } from '../../src/nsm/commands';
import { faults, modelled, startDaemon } from '../support/daemon';
import { objectsOf, quickPolls, system, ways } from '../support/objects';

const chassis = `${system}/chassis`;
const software = '/xyz/openbmc_project/software';
const [onGpu, onSwitch, onBaseboard] = [0, 1, 3].map((type) => ({ UUID: `STATIC:${type}:0` }));
const report = { InventoryObjPaths: [`${chassis}/GPU`] };
const runsOn = { Forward: 'inventory', Backward: 'software', AbsolutePath: `${system}/GPU` };

// prettier-ignore
const records = [
  { Type: 'NSM_Chassis', Name: 'GPU', ...onGpu, Chassis: {}, PrettyName: { Name: 'GPU 0' }, LocationCode: { LocationCode: 'SXM 1' } },
  { Type: 'NSM_Chassis', Name: 'Missing', UUID: 'STATIC:0:7', Chassis: {}, PrettyName: { Name: 'GPU 7' } },
  { Type: 'NSM_Chassis', Name: 'Tray', ...onBaseboard, InstanceNumber: 2, OperationalStatus: report, PowerState: report, WriteProtect: {} },
  { Type: 'NSM_NVSwitch_Chassis', Name: 'Switch', ...onSwitch, Asset: { Manufacturer: 'NVIDIA' }, Chassis: { ChassisType: 'Component' } },
  { Type: 'NSM_NVSwitch_ChassisAssembly', Name: 'Assembly1', ChassisName: 'Switch', ...onSwitch, Asset: { Name: 'Board', Vendor: 'NVIDIA' } },
  { Type: 'NSM_PowerSupply', Name: 'PSU', ...onBaseboard, PowerSupplyType: 'DC' },
  { Type: 'NSM_WriteProtect', Name: 'Retimer', ...onBaseboard, DataIndex: 194, Version: { InstanceNumber: 2 } },
  { Type: 'NSM_WriteProtect', Name: 'Other', ...onBaseboard, DataIndex: 195 },
  { Type: 'NSM_WriteProtect', Name: 'Wrong', ...onBaseboard, DataIndex: 7 },
  { Type: 'NSM_GPU_SWInventory', Name: 'Driver', ...onGpu, Associations: [runsOn] },
  { Type: 'NSM_NVLinkManagementSWInventory', Name: 'SwitchDriver', ...onSwitch },
  { Type: 'NSM_FW_ComponentType', Name: 'AP' },
];

const devices = [modelled('GPU'), modelled('Switch'), modelled('Baseboard')];
const [gpu, nvSwitch, baseboard] = devices;
let daemon, objects;

beforeAll(async () => {
  gpu.misbehave(faults.error(5), getInventory);
  nvSwitch.answer(getInventory.of.buildDate, { value: '0' });
  daemon = await startDaemon({ devices, records, args: quickPolls });
  objects = objectsOf(daemon);
});
afterEach(() => baseboard.behave());
afterAll(() => daemon.stop());

describe('a chassis', () => {
  it('has the MCTP UUID of a device that gives no GUID', () =>
    objects.shows(`${chassis}/GPU`, { UUID: gpu.uuid }, '~Common.UUID'));

  it('is present only if its device is', async () => {
    await objects.shows(`${chassis}/GPU`, {
      Present: true,
      PrettyName: 'GPU 0',
      LocationCode: 'SXM 1',
    });
    await objects.shows(`${chassis}/Missing`, { Present: false });
    await objects.shows(`${chassis}/Missing`, { UUID: '' }, '~Common.UUID');
  });

  it.each([
    [[2], [2], 'Enabled'],
    [[2], [0, 1, 3], 'UnavailableOffline'],
    [[0, 1, 3], [2], 'Absent'],
  ])('with GPUs %j present and %j powered is %s', async (present, powered, State) => {
    baseboard.answer(getFpgaSettings.of.gpuPresence, { gpus: present });
    baseboard.answer(getFpgaSettings.of.gpuPower, { gpus: powered });
    await objects.shows(`${chassis}/GPU`, { State, Functional: State === 'Enabled' });
  });

  it('claims no state while the baseboard refuses to tell', async () => {
    baseboard.answer(getFpgaSettings.of.gpuPresence, { gpus: [2] });
    await objects.shows(`${chassis}/GPU`, { State: 'Enabled', CurrentPowerState: 'On' });
    baseboard.misbehave(faults.error(1), getFpgaSettings);
    await objects.shows(`${chassis}/GPU`, {
      State: 'Fault',
      Functional: false,
      CurrentPowerState: 'Unknown',
    });
    baseboard.behave();
    baseboard.answer(getFpgaSettings.of.powerSupply, { gpus: [1] });
    await objects.shows(`${chassis}/GPU`, { State: 'Enabled', CurrentPowerState: 'Off' });
  });

  it('shows the write-protection jumper', async () => {
    baseboard.answer(getFpgaSettings.of.writeProtectionJumper, { present: true });
    await objects.shows(`${chassis}/Tray`, { WriteProtected: true, WriteProtectedControl: true });
  });

  it('of a switch has its asset, its assembly and the object that pldmd looks for', async () => {
    const asset = {
      Manufacturer: 'NVIDIA',
      Model: 'Simulated Switch',
      PartNumber: expect.stringMatching(/^SIM0/),
    };
    await objects.shows(`${chassis}/Switch`, { ...asset, Type: 'Component', UUID: nvSwitch.uuid });
    await objects.shows(`${chassis}/Switch/NsmDeviceAssociation`, { UUID: nvSwitch.uuid });
    await objects.shows(`${chassis}/Switch/Assembly1`, {
      ...asset,
      Name: 'Board',
      Version: 'G000.0000.00.03',
      BuildDate: '0000-00-00T00:00:00Z',
    });
  });
});

it('publishes a power supply', () =>
  objects.shows(`${system}/PowerSubsystem/PowerSupplies/PSU`, { PowerSupplyType: 'DC' }));

it('skips only the record whose flash is unknown, and knows every type', async () => {
  await objects.shows(`${software}/Other`, { WriteProtected: false });
  expect(daemon.messages(/skipped|ignored/)).toEqual([
    expect.stringMatching(/"Wrong" is skipped: DataIndex must name a flash/),
  ]);
});

describe('software', () => {
  it("has a retimer's version", () =>
    objects.shows(`${software}/Retimer`, { Version: '2.8.42', Purpose: 'Other' }));

  it('has the driver where each bmcweb looks for it', async () => {
    await objects.shows('/xyz/openbmc_project/inventory_software/Driver', {
      Version: '570.00.01',
      Functional: true,
    });
    await objects.shows(`${software}/NSM_Driver`, {
      Version: '570.00.01',
      Associations: [['running', 'ran_on', runsOn.AbsolutePath]],
    });
  });

  it("follows a network device's driver", async () => {
    const path = '/xyz/openbmc_project/inventory_software/SwitchDriver';
    await objects.shows(path, { Functional: true });
    nvSwitch.answer(getDriverInfo, { state: 'notLoaded', version: '' });
    await objects.shows(path, { Version: '', Functional: false });
  });
});

describe.each(ways)('write protection through %s', (way) => {
  const protect = (type, value) =>
    objects.writers[way](
      `${software}/Retimer`,
      '~Software.Settings',
      'WriteProtected',
      type,
      value,
    );
  const isProtected = async (name) => (await objects.read(`${software}/${name}`)).WriteProtected;

  it.each([true, false])('sets one flash to %s', async (value) => {
    await objects.shows(`${software}/Retimer`, { Version: '2.8.42' });
    expect(await protect('b', value)).toBe('Success');
    expect(baseboard.requests.of(setWriteProtection).at(-1)).toMatchObject({
      target: 'retimer3',
      protect: value,
    });
    expect([await isProtected('Retimer'), await isProtected('Other')]).toEqual([value, false]);
  });

  it('reports a refusal, and keeps the value', async () => {
    baseboard.misbehave(faults.error(1), setWriteProtection);
    expect(await protect('b', true)).toBe('WriteFailure');
    expect(await isProtected('Retimer')).toBe(false);
  });

  it('sends nothing for a value of another type', async () => {
    const before = baseboard.requests.count(setWriteProtection);
    expect(await protect('s', 'true')).toMatch(/InvalidArg/);
    expect(baseboard.requests.count(setWriteProtection)).toBe(before);
  });
});
