import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import * as nsm from '../../src/nsm/commands/firmware';
import { daemonForTest, faults, modelled, startDaemon } from '../support/daemon';
import { objectsOf, quickPolls, system } from '../support/objects';

const [root, cpu] = ['ERoT_0', 'CPU_0'].map((name) => `${system}/chassis/${name}`);
const software = '/xyz/openbmc_project/software';
const chassis = { Type: 'NSM_Chassis', Name: 'ERoT_0', UUID: 'STATIC:4:0', DeviceType: 4 };
const slot = (number, more = {}) => ({
  Type: 'NSM_RoT_Slot',
  Name: `Slot${number}`,
  ComponentClassification: 10,
  ComponentIndex: 0,
  ...(number <= 2
    ? { ChassisName: 'ERoT_0', FirmwareType: 'EC', ComponentIdentifier: 0xff00 }
    : { ChassisName: 'CPU_0', FirmwareType: 'AP', ComponentIdentifier: 56 }),
  Associations: [{ Forward: 'software', Backward: 'ActiveSlot', AbsolutePath: `${software}/FW` }],
  ...more,
});
const records = [chassis, ...[4, 3, 2, 1].map((number) => slot(number))];
const [specified, strictest] = ['SpecifiedValue', 'MostRestrictiveValue'].map(
  (name) => `xyz.openbmc_project.Software.SecurityCommon.RequestTypes.${name}`,
);
const refusedAs = (word) => ({ name: `xyz.openbmc_project.Common.Error.${word}` });

describe('a root of trust', () => {
  let daemon, device, read, shows, nonce;
  const lock = (open) =>
    daemon.client.call(root, '~Software.SecurityConfig', 'UpdateIrreversibleConfig', 'b', [open]);
  const revoke = (...args) =>
    daemon.client.call(cpu, '~Security.SigningConfig', 'RevokeKeys', 'stay', args);
  const raise = (...args) =>
    daemon.client.call(root, '~Software.MinSecVersionConfig', 'UpdateMinSecVersion', 'stq', args);
  const ends = (path, Status) => shows(path, { Status }, '~Common.Progress');

  beforeAll(async () => {
    device = modelled('EROT');
    daemon = await startDaemon({ devices: [device], records, args: ['--log-level', 'debug'] });
    ({ read, shows } = objectsOf(daemon));
    for (const path of [cpu, root]) {
      await vi.waitUntil(async () => (await read(path))?.RevokedKeys?.length, { timeout: 30_000 });
    }
  });
  afterEach(() => device.behave());
  afterAll(() => daemon.stop());

  it('passes on why the device refuses a change while it is locked', async () => {
    await revoke(specified, 1n, [1]);
    await ends(cpu, 'Aborted');
    const { ErrorCode } = await read(cpu, '~Security.SigningConfig');
    expect(ErrorCode).toEqual([0x87, 'IrreversibleConfig Disabled']);
  });

  it('opens its lock, and shows the nonce and the state by the time it reports the end', async () => {
    await lock(true);
    await ends(root, 'Completed');
    const state = await read(root);
    expect(state).toMatchObject({ IrreversibleConfigState: true, Progress: 100 });
    expect(state.CompletedTime).toBeGreaterThanOrEqual(state.StartTime);
    nonce = BigInt(state.Nonce);
    expect(nonce).toBe(123_456_789n);
  });

  it('revokes keys of the component whose chassis was called', async () => {
    await revoke(specified, nonce, [1, 63]);
    await ends(cpu, 'Completed');
    const outcome = { UpdateMethod: ['Automatic'], ErrorCode: [0, ''] };
    expect(await read(cpu, '~Security.SigningConfig')).toEqual(outcome);
    expect((await read(cpu)).RevokedKeys).toEqual([0, 1, 63]);
    expect((await read(`${cpu}/Settings`)).TrustedKeys).toHaveLength(61);
    expect((await read(root)).RevokedKeys).toEqual([0]);

    await revoke(strictest, nonce, []);
    await shows(cpu, { Status: 'Completed', RevokedKeys: [0, 1, 2, 63] });
    const sent = device.requests
      .of(nsm.updateKeyPermissions)
      .map(({ body }) => body.toString('hex', 7));
    expect(sent.slice(-2)).toEqual([
      '010a0038000015cd5b0700000000080200000000000080',
      '000a0038000015cd5b070000000000',
    ]);
  });

  it('raises the lowest security version, but not past what the device takes', async () => {
    const outcome = () => read(root, '~Software.MinSecVersionConfig');
    await raise(specified, nonce, 2);
    await shows(root, { Status: 'Completed', Version: 2 });
    await raise(specified, nonce, 9);
    await ends(root, 'Aborted');
    expect((await outcome()).ErrorCode).toEqual([2, 'Invalid MinimumSecurityVersion']);
    device.misbehave(faults.times(1, faults.error(1, 0x88)), nsm.updateMinSecurityVersion);
    await raise(strictest, nonce, 0);
    await expect.poll(outcome).toMatchObject({ ErrorCode: [1, 'Nonce Mismatch'] });
    await raise(strictest, nonce, 0);
    await shows(`${root}/Settings`, { Version: 4 });
  });

  it('sends nothing for a bad argument, and stays usable', async () => {
    const count = () =>
      device.requests.count(nsm.updateKeyPermissions) +
      device.requests.count(nsm.updateMinSecurityVersion);
    const before = count();
    for (const call of [
      () => revoke(specified, nonce, [64]),
      () => revoke(strictest, nonce, [0]),
      () => revoke('Everything', nonce, []),
      () => raise('', nonce, 4),
    ]) {
      await expect(call()).rejects.toMatchObject(refusedAs('InvalidArgument'));
    }
    await revoke(specified, nonce, [1]);
    await ends(cpu, 'Completed');
    expect(count()).toBe(before + 1);
  });

  it('runs one method at a time, and signals the status once for each, at its end', async () => {
    const signals = await daemon.client.recordSignals('PropertiesChanged');
    device.misbehave(faults.slow(1000), nsm.irreversibleConfig);
    const [, second] = await Promise.all([
      lock(false),
      raise(specified, nonce, 4).catch((error) => error),
    ]);
    expect(second).toMatchObject(refusedAs('Unavailable'));
    device.behave();
    await shows(root, { Status: 'Completed', IrreversibleConfigState: false, Nonce: 0 });
    const statuses = signals
      .filter(({ path }) => path === root)
      .flatMap(({ body }) => body[1].Status ?? []);
    expect(statuses).toEqual(['xyz.openbmc_project.Common.Progress.OperationStatus.Completed']);
  });

  it('logs refusals, but no nonce', () => {
    expect(daemon.messages(/RevokeKeys of .* failed/)).toEqual([
      expect.stringMatching(/^D-Bus: RevokeKeys/),
      expect.stringMatching(/^D-Bus: recovered from: RevokeKeys/),
    ]);
    expect(JSON.stringify(daemon.logs)).not.toMatch(/123456789|75bcd15|15 ?cd ?5b ?07/i);
  });
});

describe('slots', () => {
  it('follow a switch of the active one', async () => {
    const device = modelled('EROT');
    const daemon = await daemonForTest({ devices: [device], records, args: quickPolls });
    const { shows } = objectsOf(daemon);
    const as = (role) => ({ Associations: [['software', role, `${software}/FW`]] });
    await shows(`${root}/Slots/4`, { IsActive: false, Type: 'AP', ...as('InactiveSlot') });
    await shows(`${software}/NSM_FW_CPU_0`, { Version: '01.04.0000.0001', Purpose: 'Other' });

    const slots = [
      { id: 0, state: 'failedAuthentication' },
      { id: 1, version: '2.0', signingType: 3, state: 77 },
    ];
    device.answer(nsm.getRotState, { activeSlot: 1, slots });
    await shows(`${root}/Slots/4`, { SigningType: 'DOT', State: 'Unknown', ...as('ActiveSlot') });
    await shows(`${root}/Slots/3`, { State: 'FailedAuthentication', ...as('InactiveSlot') });
    await shows(`${software}/NSM_FW_CPU_0`, { Version: '2.0' });
  });

  it("never show a neighbour's image while a record is bad, and follow its repair", async () => {
    const broken = [chassis, slot(1, { FirmwareType: 'BIOS' }), slot(2)];
    const daemon = await daemonForTest({ devices: [modelled('EROT')], records: broken });
    const { read, shows } = objectsOf(daemon);
    await expect.poll(() => daemon.messages(/has 2 slots and 1 records/)).toHaveLength(1);
    expect(daemon.messages(/skipped/)).toEqual([expect.stringMatching(/"Slot1".*FirmwareType/)]);
    expect(await read(`${root}/Slots/2`)).toMatchObject({ ExtendedVersion: 'NA' });

    daemon.setRecords(records);
    await shows(`${root}/Slots/2`, { ExtendedVersion: '01.04.0000.0000' });
    daemon.setRecords([chassis, slot(1), slot(3, { ChassisName: 'ERoT_0' })]);
    await expect.poll(() => daemon.messages(/components with one ChassisName/)).toHaveLength(1);
  });
});
