import { describe, expect, it } from 'vitest';
import { getEnergy, getTemperature, setEventSources } from '../../src/nsm/commands';
import { xidEvent } from '../../src/nsm/events';
import { daemonForTest, faults, modelled } from '../support/daemon';
import { sensor, sensors, valueOf } from '../support/records';

const inventory = '/xyz/openbmc_project/inventory/system';
const namesOf =
  ({ client }) =>
  async () =>
    Object.keys(await client.managedValues(sensors))
      .map((path) => path.split('/').pop())
      .sort();

describe('--auto', () => {
  it('gives a GPU that is plugged in its inventory, sensors, power cap and events', async () => {
    const gpu = modelled('GPU', 2);
    gpu.withdraw(getEnergy);
    gpu.answer(getTemperature.of.all, { values: new Map([[7, { celsius: 61 }]]) });
    const daemon = await daemonForTest({
      devices: [gpu],
      args: ['--auto'],
      control: { endpoints: [] },
    });
    const { client, control, logService } = daemon;
    await control.addEndpoint({ eid: gpu.eid, uuid: gpu.uuid });
    await expect
      .poll(namesOf(daemon))
      .toEqual(['GPU_2_Power_0', 'GPU_2_Power_1', 'GPU_2_Temp_7', 'GPU_2_Voltage_0']);
    await expect.poll(valueOf(daemon, 'temperature/GPU_2_Temp_7')).toBe(61);

    const processor = `${inventory}/accelerator/GPU_2`;
    expect(await client.get(processor, '~Inventory.Item.Accelerator', 'Type')).toMatch(/\.GPU$/);
    await expect
      .poll(() =>
        client.get(`${inventory}/chassis/GPU_2`, '~Inventory.Decorator.Asset', 'SerialNumber'),
      )
      .not.toBe('');
    await expect
      .poll(() =>
        client.set(processor, '~Control.Power.Cap', 'PowerCap', 'u', 500).then(() => 'set', String),
      )
      .toBe('set');
    expect(await client.get(processor, '~Control.Power.Cap', 'PowerCap')).toBe(500);

    await expect.poll(() => gpu.requests.count(setEventSources)).toBe(3);
    gpu.emit(xidEvent, { flags: 0, xid: 79, sequence: 1, nanoseconds: 0n, text: 'fell off' });
    await expect
      .poll(() => logService.entries[0]?.data.REDFISH_MESSAGE_ARGS)
      .toBe('GPU_2,XID 79 fell off');
    expect(daemon.messages(/skipped/)).toEqual([]);

    await control.removeEndpoint(gpu.eid);
    await expect.poll(() => client.managedValues('/xyz/openbmc_project/inventory')).toEqual({});
  });

  it('tells twins apart, needs no aggregates, and gives way to a record', async () => {
    const devices = [modelled('GPU', 0), modelled('GPU', 0, { eid: 31 })];
    const refuse = faults.error(2);
    devices[1].misbehave((request, usual) =>
      request[7] === 0xff ? refuse(request, usual) : usual(),
    );
    const daemon = await daemonForTest({ devices, records: [], args: ['--auto'] });
    await expect.poll(valueOf(daemon, 'temperature/GPU_0_Temp_2')).toBeGreaterThan(0);
    await expect.poll(valueOf(daemon, 'temperature/GPU_0_EID_31_Temp_0')).toBeGreaterThan(0);

    daemon.setRecords([sensor('NSM_Temp', 'Mine', 0, { UUID: devices[0].uuid })]);
    await expect
      .poll(async () => (await namesOf(daemon)()).filter((name) => !name.includes('EID_31')))
      .toEqual(['Mine']);
  });
});
