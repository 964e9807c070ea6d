import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { getFabricManagerState, getHistogramFormat, getPowerMode } from '../../src/nsm/commands';
import { resetNetworkDevice, setIsolationMode, setPowerMode } from '../../src/nsm/commands';
import { fabricManagerStateEvent } from '../../src/nsm/events';
import { encodeEvent } from '../../src/nsm/message';
import { daemonForTest, faults, modelled, startDaemon } from '../support/daemon';
import { objectsOf, quickPolls, system, ways } from '../support/objects';

const fabric = `${system}/fabrics/Fabric`;
const manager = `${system}/managers/Manager`;
const [first, second] = [0, 1].map((instance) => `${fabric}/Switches/Switch${instance}`);
const adapter = `${system}/adapters/NIC`;

const switchRecord = (instance) => ({
  Type: 'NSM_NVSwitch',
  Name: `Switch${instance}`,
  UUID: `STATIC:1:${instance}`,
  InventoryObjPath: `${fabric}/Switches/`,
  Asset: { Manufacturer: 'NVIDIA' },
  Switch: { SwitchType: 'NVLink', SwitchSupportedProtocols: ['NVLink'] },
  PowerMode: {},
  PortDisableFuture: {},
  FabricManager: { Name: 'Manager', InventoryObjPath: `${system}/managers/`, Description: 'FM' },
});

// prettier-ignore
const others = [
  { Type: 'NSM_NetworkAdapter', Name: 'NIC', UUID: 'STATIC:2:0', InventoryObjPath: `${system}/adapters/` },
  { Type: 'NSM_PCIeRetimer_Fabrics', Name: 'Fabric', FabricType: 'PCIe' },
  { Type: 'NSM_FabricsEndpoint', Name: 'GPU', FabricsObjPath: fabric, Associations: [{ Forward: 'a', Backward: 'b', AbsolutePath: first }] },
  { Type: 'NSM_FabricsZone', Name: 'Zone', FabricsObjPath: fabric, ZoneType: 'ZoneOfEndpoints' },
];

const devices = [modelled('Switch', 0), modelled('Switch', 1), modelled('PCIeBridge')];
const [device, secondDevice, nic] = devices;
let daemon, objects;

beforeAll(async () => {
  daemon = await startDaemon({ devices, records: [switchRecord(0), switchRecord(1), ...others] });
  objects = objectsOf(daemon);
});
afterEach(() => device.behave());
afterAll(() => daemon.stop());

it('publishes a switch and its power histogram', async () => {
  await objects.shows(second, { HWThreshold: 500 });
  await objects.shows(first, {
    HWThreshold: 500,
    UUID: device.uuid,
    Manufacturer: 'NVIDIA',
    SupportedProtocols: ['NVLink'],
    IsolationMode: 'SwitchCommunicationEnabled',
  });
  await objects.shows(`${first}/Histograms/Power_0`, {
    NumOfBuckets: 6,
    Associations: [['parent_device', 'histograms', first]],
  });
  expect(device.requests.of(getHistogramFormat)).toMatchObject([{ id: 0x02000000, parameter: 0 }]);
});

it('publishes a fabric with its endpoint and its zone', async () => {
  await objects.shows(fabric, { Type: 'PCIe' });
  await objects.shows(`${fabric}/Endpoints/GPU`, { Associations: [['a', 'b', first]] });
  await objects.shows(`${fabric}/zones/0`, { Type: 'ZoneOfEndpoints', RoutingEnabled: true });
});

describe.each(ways)('%s', (way) => {
  const [path, target] = way === ways[0] ? [first, device] : [second, secondDevice];
  const write = (...request) => objects.writers[way](path, ...request);
  const powerMode = 'com.nvidia.PowerMode';

  it('changes each power setting and keeps the others, even all at once', async () => {
    const wanted = {
      HWModeControl: false,
      FWThrottlingMode: true,
      PredictionMode: false,
      HWThreshold: 0xffffffff,
      HWActiveTime: 1,
      HWInactiveTime: 0xffff,
      HWPredictionInactiveTime: 3,
    };
    // NVIDIA's bmcweb sends numbers as `u`.
    const typeOf = (value) => (typeof value === 'boolean' ? 'b' : way === 'Async.Set' ? 'u' : 't');
    const writes = Object.entries(wanted).map(([key, value]) =>
      write(powerMode, key, typeOf(value), value),
    );
    expect(new Set(await Promise.all(writes))).toEqual(new Set(['Success']));
    expect(await objects.read(path, powerMode)).toEqual(wanted);
    expect(target.requests.of(setPowerMode).at(-1)).toMatchObject({
      activeTime: 1,
      inactiveTime: 0xffff,
      predictionInactiveTime: 3,
      firmwareThrottling: true,
    });
  });

  it('isolates a switch, by the short name or the full one', async () => {
    for (const [prefix, name, mode] of [
      ['', 'SwitchCommunicationDisabled', 'isolated'],
      [
        'com.nvidia.SwitchIsolation.CommunicationMode.',
        'SwitchCommunicationEnabled',
        'communicating',
      ],
    ]) {
      expect(await write('com.nvidia.SwitchIsolation', 'IsolationMode', 's', prefix + name)).toBe(
        'Success',
      );
      expect(target.requests.of(setIsolationMode).at(-1).mode).toBe(mode);
      expect((await objects.read(path)).IsolationMode).toBe(name);
    }
  });

  it('disables ports for the next reset', async () => {
    const name = 'com.nvidia.NVLink.NVLinkDisableFuture';
    expect(await write(name, 'PortDisableFuture', 'ay', [3, 70])).toBe('Success');
    expect(await objects.read(path, name)).toEqual({ PortDisableFuture: [3, 70] });
  });

  it.each([
    [powerMode, 'HWActiveTime', 't', 0x10000],
    [powerMode, 'HWThreshold', 't', 2 ** 32],
    ['com.nvidia.SwitchIsolation', 'IsolationMode', 's', 'SwitchCommunicationUnknown'],
  ])('refuses %s.%s of type %s = %s, and sends nothing', async (...request) => {
    const sent = () =>
      [getPowerMode, setPowerMode, setIsolationMode].map((c) => target.requests.count(c));
    const before = sent();
    expect(await write(...request)).toBe('InvalidArgument');
    expect(sent()).toEqual(before);
  });
});

it('resets a switch or an adapter, and reports a refusal', async () => {
  await expect.poll(() => objects.operate(adapter, '~Control.ResetAsync', 'Reset')).toBe('Success');
  await daemon.client.call(first, '~Control.Reset', 'Reset');
  for (const each of [nic, device]) {
    expect(each.requests.of(resetNetworkDevice)).toMatchObject([{ when: 'afterResponse' }]);
  }
  device.misbehave(faults.error(1), resetNetworkDevice);
  expect(await objects.operate(first, '~Control.ResetAsync', 'Reset')).toBe('WriteFailure');
});

describe('the fabric manager', () => {
  const tell = (from, state, report = 'received') => {
    const heard = { state, report, lastRestartTime: 1_700_000_000n, secondsSinceRestart: 70_000n };
    from.answer(getFabricManagerState, heard);
    from.emit(fabricManagerStateEvent, heard);
  };

  it.each([
    ['offline', 'Offline', 'Starting'],
    ['standby', 'Standby', 'StandbyOffline'],
    ['error', 'Error', 'UnavailableOffline'],
    ['configured', 'Configured', 'Enabled'],
  ])('follows an event that says %s', async (state, FMState, State) => {
    for (const from of [device, secondDevice]) tell(from, state);
    const expected = {
      FMState,
      State,
      LastRestartTime: 1_700_000_000,
      LastRestartDuration: 70_000,
    };
    await objects.shows(first, expected);
    await objects.shows(manager, { ...expected, ReportStatus: 'Received', Description: 'FM' });
  });

  it('is unknown while the switches disagree, unless one has had no report', async () => {
    tell(device, 'error');
    await objects.shows(manager, { FMState: 'Unknown', State: 'StandbyOffline' });
    tell(device, 'error', 'timeout');
    await objects.shows(first, { FMState: 'Unknown', ReportStatus: 'Timeout' });
    await objects.shows(manager, { FMState: 'Configured', State: 'Enabled' });
  });

  it('takes no harm from an event that is cut short', async () => {
    const head = {
      ...fabricManagerStateEvent,
      instanceId: 0,
      state: 0,
      wantsAcknowledgement: false,
    };
    device.send(encodeEvent({ ...head, data: Buffer.of(1, 2) }));
    tell(device, 'standby');
    await objects.shows(first, { FMState: 'Standby' });
  });

  it('goes back to what the next poll says, though that has not changed', async () => {
    const lone = modelled('Switch');
    const heard = { report: 'received', lastRestartTime: 1n, secondsSinceRestart: 1n };
    lone.answer(getFabricManagerState, { ...heard, state: 'standby' });
    const polling = await daemonForTest({
      devices: [lone],
      records: [switchRecord(0)],
      args: quickPolls,
    });
    await objectsOf(polling).shows(first, { FMState: 'Standby' });
    const signals = await polling.client.recordSignals('PropertiesChanged');
    const states = () =>
      signals.flatMap(
        ({ path, body }) => (path === first && body[1].FMState?.split('.').at(-1)) || [],
      );
    // Sent again if a poll has undone it within the same turn.
    await expect
      .poll(() => {
        if (states().length === 0) lone.emit(fabricManagerStateEvent, { ...heard, state: 'error' });
        return states().slice(0, 2);
      })
      .toEqual(['Error', 'Standby']);
  });

  it('outlasts the record of one switch', async () => {
    daemon.setRecords([switchRecord(1)]);
    await expect.poll(() => objects.read(first)).toBeUndefined();
    await objects.shows(manager, { FMState: 'Configured' });
  });
});
