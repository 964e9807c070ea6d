import { describe, expect, it } from 'vitest';
import { getTemperature } from '../../src/nsm/commands/environmentals';
import { daemonForTest, modelled, startProgram } from '../support/daemon';
import { entityManagerObjects, sensor, sensors, valueOf } from '../support/records';

/** A GPU whose temperature tells it from the others. */
function gpu(instance, eid) {
  const device = modelled('GPU', instance, { eid });
  device.answer(getTemperature, { celsius: eid });
  return device;
}
const records = [0, 1].map((instance) => sensor('NSM_Temp', `GPU ${instance}`, instance));
const temperature = (daemon, instance) => valueOf(daemon, `temperature/GPU_${instance}`);

describe('nsmd', () => {
  it.each(['nvidia', 'mctpd-1', 'mctpd-2'])('follows the endpoints of %s', async (dialect) => {
    const device = gpu(0, 30);
    const transport = (daemon) => ['--transport', daemon.simulator.transport];
    const daemon = await daemonForTest({
      devices: [device],
      records,
      control: { dialect, endpoints: [] },
      launch: false,
    });
    await daemon.launch(dialect === 'nvidia' ? [] : transport(daemon));
    await expect.poll(temperature(daemon, 0)).toBeNaN();
    await daemon.control.addEndpoint({ eid: 30, uuid: device.uuid });
    await expect.poll(temperature(daemon, 0)).toBe(30);
    await daemon.control.removeEndpoint(30);
    await expect.poll(temperature(daemon, 0)).toBeNaN();
  });

  it('follows an endpoint that is disabled and enabled', async () => {
    const daemon = await daemonForTest({ devices: [gpu(0, 30)], records });
    await expect.poll(temperature(daemon, 0)).toBe(30);
    await daemon.control.enableEndpoint(30, false);
    await expect.poll(temperature(daemon, 0)).toBeNaN();
    await daemon.control.enableEndpoint(30, true);
    await expect.poll(temperature(daemon, 0)).toBe(30);
  });

  it('takes --eid where there is no control daemon', async () => {
    const daemon = await daemonForTest({
      devices: [gpu(0, 30), gpu(1, 31)],
      records,
      control: false,
    });
    await expect.poll(temperature(daemon, 1)).toBe(31);
  });

  it('F1, F2: skips EID 0, and gives the objects to the first of two twins', async () => {
    const devices = [gpu(0, 0), gpu(0, 10), gpu(0, 11)];
    const daemon = await daemonForTest({ devices, records });
    await expect.poll(() => daemon.messages(/EID 11 .* is not used/)).toHaveLength(1);
    await expect.poll(temperature(daemon, 0)).toBe(10);
    expect(devices[0].requests.count()).toBe(0);
    expect(devices[2].requests.count(getTemperature)).toBe(0);
  });

  it('F3: renumbers devices when their mapping comes later', async () => {
    const devices = [gpu(0, 30), gpu(1, 31)];
    const daemon = await daemonForTest({ devices, records });
    await expect.poll(temperature(daemon, 0)).toBe(30);
    const MappingArray = [devices[1].uuid.toUpperCase(), devices[0].uuid];
    daemon.setRecords([
      ...records,
      { Type: 'NSM_GetInstanceIDByMctpUUID', Name: 'GPUMapping', MappingArray },
    ]);
    await expect.poll(temperature(daemon, 0)).toBe(31);
    await expect.poll(temperature(daemon, 1)).toBe(30);
  });

  it('starts before the mapper, the control daemon, Entity Manager and the demux daemon', async () => {
    const objects = entityManagerObjects(records);
    const daemon = await daemonForTest({ devices: [gpu(0, 30)], objects, launch: false });
    const { mapper, control, entityManager, simulator } = daemon;
    await Promise.all([mapper.stop(), control.stop(), entityManager.stop()]);
    simulator.demux.stop();
    await daemon.launch();
    await control.start();
    await entityManager.start();
    await mapper.start();
    await expect.poll(temperature(daemon, 0)).toBeNaN();
    simulator.demux.start();
    await expect.poll(temperature(daemon, 0)).toBe(30);
  });

  it('F22: hears a control daemon that has restarted', async () => {
    const devices = [gpu(0, 30), gpu(1, 31)];
    const daemon = await daemonForTest({ devices, records, control: { endpoints: [] } });
    await daemon.control.addEndpoint({ eid: 30, uuid: devices[0].uuid });
    await expect.poll(temperature(daemon, 0)).toBe(30);
    await daemon.control.restart();
    await daemon.control.addEndpoint({ eid: 31, uuid: devices[1].uuid });
    await expect.poll(temperature(daemon, 1)).toBe(31);
    expect(await temperature(daemon, 0)()).toBe(30);
  });

  it('F24: shows no reading while the demux daemon is away, and reconnects', async () => {
    const daemon = await daemonForTest({ devices: [gpu(0, 30)], records });
    await expect.poll(temperature(daemon, 0)).toBe(30);
    daemon.simulator.demux.stop();
    await expect.poll(temperature(daemon, 0)).toBeNaN();
    daemon.simulator.demux.start();
    await expect.poll(temperature(daemon, 0)).toBe(30);
  });

  it('follows records that Entity Manager adds, changes and removes', async () => {
    const [[path, interfaces]] = Object.entries(entityManagerObjects(records.slice(0, 1)));
    const daemon = await daemonForTest({ devices: [gpu(0, 30), gpu(1, 31)], objects: {} });
    await daemon.entityManager.add(path, interfaces);
    await expect.poll(temperature(daemon, 0)).toBe(30);
    await daemon.entityManager.change(path, '~Configuration.NSM_Temp', 'UUID', 'STATIC:0:1');
    await expect.poll(temperature(daemon, 0)).toBe(31);
    await daemon.entityManager.remove(path);
    await expect.poll(() => daemon.client.managedValues(sensors)).toEqual({});
  });

  it('fails when a second one starts, and when the bus goes away', async () => {
    const daemon = await daemonForTest({ records });
    const second = startProgram('nsmd', [], daemon.bus.env);
    expect(await second.exited).toBe(1);
    expect(second.lines.join()).toContain('xyz.openbmc_project.NSM');
    await daemon.bus.stop();
    expect(await daemon.exited).toBe(1);
  });

  it.each([
    [['--eid', '30,x'], 'from 1 to 254'],
    [['--transport', 'pigeon'], 'unknown transport'],
    [['--sensor-polling-time', '0'], '--sensor-polling-time'],
    [['--energy-unit', 'kWh'], 'J, mJ'],
  ])('refuses %j', async (args, cause) => {
    const { exited, lines } = startProgram('nsmd', args, process.env);
    expect(await exited).not.toBe(0);
    expect(lines.join()).toContain(cause);
  });
});
