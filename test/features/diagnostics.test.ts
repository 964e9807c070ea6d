import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import * as nsm from '../../src/nsm/commands';
import { faults, modelled, startDaemon } from '../support/daemon';
import { download, openFiles } from '../support/descriptors';
import { objectsOf, system, ways } from '../support/objects';

const [nvSwitch, adapter] = [`${system}/switches/Switch_0`, `${system}/adapters/NIC_0`];
const parent = {
  Forward: 'parent_chassis',
  Backward: 'all_switches',
  AbsolutePath: `${system}/chassis/Tray`,
};
const records = [
  {
    Type: 'NSM_NVSwitch',
    Name: 'Switch_0',
    UUID: 'STATIC:1:0',
    InventoryObjPath: `${system}/switches/`,
    Associations: [parent],
  },
  {
    Type: 'NSM_NetworkAdapter',
    Name: 'NIC_0',
    UUID: 'STATIC:2:0',
    InventoryObjPath: `${system}/adapters/`,
  },
];
const invalid = { name: 'xyz.openbmc_project.Common.Error.InvalidArgument' };

let daemon, device, read, shows, writers;
const memfds = () => openFiles(daemon).filter((name) => name.includes('nsmd-download'));

beforeAll(async () => {
  device = modelled('Switch');
  const devices = [device, modelled('PCIeBridge')];
  daemon = await startDaemon({ devices, records, args: ['--log-level', 'debug'] });
  ({ read, shows, writers } = objectsOf(daemon));
  for (const path of [nvSwitch, adapter]) {
    await vi.waitUntil(async () => (await read(`${path}/ErrorInjection/PCIeErrors`))?.Supported, {
      timeout: 30_000,
    });
  }
});
afterEach(() => device.behave());
afterAll(() => daemon.stop());

describe('dumps', () => {
  const [debugInfo, logInfo, erase] = ['DebugInfo', 'LogInfo', 'Erase'].map(
    (name) => `com.nvidia.Dump.${name}`,
  );
  const fetch = (kind, handle) =>
    daemon.client.call(nvSwitch, debugInfo, 'GetDebugInfo', 'st', [
      `${debugInfo}.DebugInformationType.${kind}`,
      BigInt(handle),
    ]);

  it('come piece by piece, in one memfd at a time', async () => {
    const pieces = [];
    let handle = 0;
    do {
      await fetch('FWSavedInfo', handle);
      await shows(nvSwitch, { Status: 'Success', RecordHandle: handle }, debugInfo);
      pieces.push(String(await download(daemon, nvSwitch, debugInfo, 'Fd')).trim());
      handle = (await read(nvSwitch, debugInfo)).NextRecordHandle;
    } while (handle !== 0);
    expect(pieces).toEqual(
      [0, 1, 2].map((page) => `firmwareSaved of EID ${device.eid}, page ${page}`),
    );
    await expect.poll(memfds).toHaveLength(1);
  });

  it('leave no earlier piece on show after a refusal', async () => {
    await fetch('DeviceDump', 99);
    await shows(nvSwitch, { Status: 'InternalFailure' }, debugInfo);
    expect(await download(daemon, nvSwitch, debugInfo, 'Fd')).toHaveLength(0);
  });

  it('send nothing for a bad argument', async () => {
    device.requests.clear();
    await expect(fetch('Others', 0)).rejects.toMatchObject(invalid);
    await expect(fetch('DeviceDump', 2 ** 32)).rejects.toMatchObject(invalid);
    await expect(
      daemon.client.call(nvSwitch, erase, 'EraseDebugInfo', 's', ['Other']),
    ).rejects.toMatchObject(invalid);
    expect(
      [nsm.getDebugInfo, nsm.eraseDebugInfo].map((each) => device.requests.count(each)),
    ).toEqual([0, 0]);
  });

  it('give a log entry with its header', async () => {
    const header = {
      timeLow: 5,
      timeHigh: 1,
      entryPrefix: 7,
      dwordCount: 1,
      entrySuffix: 2n ** 63n,
    };
    const status = { lostEvents: 3, spare: 0, synced: 1 };
    device.answer(nsm.getLogInfo, ({ handle }) => ({
      ...header,
      status,
      nextHandle: handle + 1,
      data: Buffer.from('text'),
    }));
    await daemon.client.call(nvSwitch, logInfo, 'GetLogInfo', 't', [8n]);
    await shows(nvSwitch, { Status: 'Success' }, logInfo);
    expect(await read(nvSwitch, logInfo)).toMatchObject({
      ...{ RecordHandle: 8, NextRecordHandle: 9, TimeStamp: 2 ** 32 + 5, TimeSynced: 'Synced' },
      ...{ LostEvents: 3, EntryPrefix: 7, EntrySuffix: 2n ** 63n, Length: 1 },
    });
    expect(String(await download(daemon, nvSwitch, logInfo, 'Fd'))).toBe('text');
  });

  it('are erased, with the result that the device gives', async () => {
    device.answer(nsm.eraseDebugInfo, { result: 'nothingErased' });
    await daemon.client.call(nvSwitch, erase, 'EraseDebugInfo', 's', [
      `${erase}.EraseInfoType.FWSavedDumpInfo`,
    ]);
    await daemon.client.call(nvSwitch, erase, 'EraseTrace');
    await shows(nvSwitch, {
      EraseDebugInfoStatus: ['Success', 'NoDataErased'],
      EraseTraceStatus: ['Success', 'DataErased'],
    });
    device.misbehave(faults.error(1), nsm.eraseTrace);
    await daemon.client.call(nvSwitch, erase, 'EraseTrace');
    await shows(nvSwitch, { EraseTraceStatus: ['InternalFailure', 'Unknown'] });
  });
});

describe.each(ways)('error injection, through %s', (way) => {
  const path = `${way === 'Async.Set' ? nvSwitch : adapter}/ErrorInjection`;
  const enable = (type, value) =>
    writers[way](
      `${path}/${type}`,
      'com.nvidia.ErrorInjection.ErrorInjectionCapability',
      'Enabled',
      'b',
      value,
    );

  it('switches the mode, once the device has accepted', async () => {
    const target = daemon.devices[way === 'Async.Set' ? 0 : 1];
    const write = () =>
      writers[way](
        path,
        'com.nvidia.ErrorInjection.ErrorInjection',
        'ErrorInjectionModeEnabled',
        'b',
        true,
      );
    target.misbehave(faults.times(1, faults.error(1)), nsm.setErrorInjectionMode);
    expect([await write(), (await read(path)).ErrorInjectionModeEnabled]).toEqual([
      'WriteFailure',
      false,
    ]);
    expect([await write(), (await read(path)).ErrorInjectionModeEnabled]).toEqual([
      'Success',
      true,
    ]);
  });

  it('loses none of several writes to the one mask', async () => {
    const types = ['MemoryErrors', 'PCIeErrors', 'NVLinkErrors', 'ThermalErrors'];
    expect(await Promise.all(types.map((type) => enable(type, true)))).toEqual(
      Array(4).fill('Success'),
    );
    await enable('PCIeErrors', false);
    const shown = await Promise.all(
      types.map(async (type) => (await read(`${path}/${type}`)).Enabled),
    );
    expect(shown).toEqual([true, false, true, true]);
  });
});

describe('a debug token', () => {
  const [path, name] = ['/xyz/openbmc_project/debug_token/Tray', 'com.nvidia.DebugToken'];
  const call = (...request) => daemon.client.call(path, name, ...request);
  const run = async (Status, ...request) => {
    await call(...request);
    await shows(path, { Status });
  };
  const status = async () => {
    await run('Completed', 'GetStatus', 's', [`${name}.TokenTypes.CRDT`]);
    return (await read(path)).TokenStatus;
  };
  const token = Buffer.from('secret'.repeat(200));

  it('has an object named for the parent chassis, or else for the record', async () => {
    const id = ({ eid }) => ({
      TokenDeviceID: `0x10DE0000000000${eid.toString(16).toUpperCase()}`,
    });
    await shows(path, id(device));
    await shows('/xyz/openbmc_project/debug_token/NIC_0', id(daemon.devices[1]));
  });

  it('is requested, installed and disabled', async () => {
    await run('Completed', 'GetRequest', 's', [`${name}.TokenOpcodes.CRDT`]);
    const request = await download(daemon, path, name, 'RequestFd');
    expect([request.length, request[36], request.at(-1)]).toEqual([140, 3, device.eid]);
    await run('Completed', 'InstallToken', 'ay', [token]);
    expect(device.requests.of(nsm.provideToken)).toMatchObject([{ token }]);
    expect(await status()).toEqual(['CRDT', 'DebugSessionActive', 'DebugSessionActive', 3600]);
    await run('Completed', 'DisableTokens');
    expect(await status()).toEqual(['CRDT', 'DebugSessionEnded', 'None', 0]);
  });

  it('sends nothing for a bad argument', async () => {
    device.requests.clear();
    for (const bad of [
      ['InstallToken', 'ay', [Buffer.alloc(0)]],
      ['InstallToken', 'ay', [Buffer.alloc(0x10000)]],
      ['GetRequest', 's', [`${name}.TokenTypes.CRDT`]],
      ['GetStatus', 's', ['']],
    ]) {
      await expect(call(...bad)).rejects.toMatchObject(invalid);
    }
    const commands = [nsm.provideToken, nsm.getTokenParameters, nsm.getTokenStatus];
    expect(commands.map((each) => device.requests.count(each))).toEqual([0, 0, 0]);
  });

  it('is Aborted when refused, and stays out of the log', async () => {
    device.misbehave(faults.error(5), nsm.provideToken);
    await run('Aborted', 'InstallToken', 'ay', [token]);
    expect((await read(path)).ErrorCode).toEqual([5, 'Unsupported Command']);
    await expect.poll(() => daemon.messages(/InstallToken of .* failed/)).toHaveLength(1);
    expect(JSON.stringify(daemon.logs)).not.toMatch(/secret|73 ?65 ?63 ?72|115, ?101, ?99/i);
  });
});

it('the memfds go with their records', async () => {
  expect(memfds()).not.toEqual([]);
  daemon.setRecords([]);
  await expect.poll(memfds).toEqual([]);
});
