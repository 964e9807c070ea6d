import { describe, expect, it } from 'vitest';
import { getInventory, getThermalParameter } from '../../src/nsm/commands';
import { daemonForTest, faults, modelled } from '../support/daemon';
import { sensor, valueOf } from '../support/records';

const fruOf =
  ({ client }, eid) =>
  () =>
    client.getAll(`/xyz/openbmc_project/FruDevice/${eid}`).catch(() => undefined);

describe('FruDevice', () => {
  it('appears whole, leaves out what is refused, and follows the mapping and the endpoint', async () => {
    const gpu = modelled('GPU', 5, { eid: 30 });
    gpu.answer(getInventory.of.serialNumber, { value: 'SN-1' });
    const isBuildDate = (request) => request.at(-1) === 8;
    const refuse = faults.error(2);
    gpu.misbehave(
      (request, usual) => (isBuildDate(request) ? refuse(request, usual) : usual()),
      getInventory,
    );
    const daemon = await daemonForTest({
      devices: [gpu],
      records: [],
    });
    await expect.poll(fruOf(daemon, 30)).toBeDefined();
    const fru = await fruOf(daemon, 30)();
    expect(fru).toMatchObject({ SERIAL_NUMBER: 'SN-1', INSTANCE_NUMBER: 5, UUID: gpu.uuid });
    expect(fru).not.toHaveProperty('BUILD_DATE');

    daemon.setRecords([
      { Type: 'NSM_GetInstanceIDByDeviceEID', Name: 'GPUMapping', MappingArray: [29, 30] },
    ]);
    await expect
      .poll(fruOf(daemon, 30))
      .toMatchObject({ INSTANCE_NUMBER: 1, SERIAL_NUMBER: 'SN-1' });
    await daemon.control.removeEndpoint(30);
    await expect.poll(fruOf(daemon, 30)).toBeUndefined();
  });
});

describe('readiness', () => {
  it('awaits the configuration and each device, and starts over when one returns', async () => {
    const ThermalParameters = [{ Name: 'UpperFatal', Dynamic: true, ParameterId: 0 }];
    const core = sensor('NSM_Temp', 'Core', 0, { ThermalParameters });
    const daemon = await daemonForTest({ records: [core] });
    const { client, control } = daemon;
    const path = '/xyz/openbmc_project/NSM';
    const state = async () =>
      (await client.get(path, '~State.ServiceReady', 'State')).split('.').pop();
    await expect.poll(valueOf(daemon, 'temperature/Core')).toBeGreaterThan(0);
    await client.call(path, 'com.nvidia.Common.LogDump', 'LogDump');
    await expect.poll(() => daemon.messages(/readiness awaits: .*NSM_Poll_Ready/)).toHaveLength(1);
    expect(await state()).toBe('Starting');

    daemon.setRecords([core, { Type: 'NSM_Poll_Ready', Name: 'Ready', Status: 'Enabled' }]);
    await expect.poll(state).toBe('Enabled');
    daemon.device(30).misbehave(faults.slow(1000), getThermalParameter);
    await control.enableEndpoint(30, false);
    await expect.poll(valueOf(daemon, 'temperature/Core')).toBeNaN();
    await control.enableEndpoint(30, true);
    await expect.poll(state).toBe('Starting');
    await expect.poll(state).toBe('Enabled');
  });
});
