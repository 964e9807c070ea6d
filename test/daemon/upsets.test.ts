// What devices, and the services around the daemon, do at awkward moments, on the real process.
import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { getPower, ping, queryDeviceIdentification, setEventSources } from '../../src/nsm/commands';
import { board, configDirectory, writeConfig } from '../support/config';
import { daemonForTest, faults, gb200, modelled } from '../support/daemon';
import { entityManagerObjects, sensor, sensors, valueOf } from '../support/records';
import { hasReference } from '../support/reference';
import { startMctpControl } from '../support/services';
import { startSimulator } from '../support/simulator';

const sources = (Name, SubscribedEventIDs) => ({
  Type: 'NSM_EventConfig',
  Name,
  UUID: 'STATIC:0:0',
  MessageType: 3,
  SubscribedEventIDs,
});
const term = { CompositeNumericSensors: [`${sensors}/power/Total`] };
const objects = entityManagerObjects([
  sensor('NSM_NumericCompositeSensor', 'Total'),
  ...[0, 1].map((gpu) => sensor('NSM_Power', `Power ${gpu}`, gpu, term)),
]);
const [lastPath, lastRecord] = Object.entries(objects).at(-1);

function gpus() {
  const devices = [modelled('GPU', 0), modelled('GPU', 1)];
  devices.forEach((device, index) => device.answer(getPower, { watts: 100 + index }));
  return devices;
}

async function polls(gpu, count) {
  const before = gpu.requests.count(getPower);
  await expect.poll(() => gpu.requests.count(getPower)).toBeGreaterThan(before + count);
}

/** For `expect.poll`: the instance number of each FruDevice. */
const frus = (daemon) => async () =>
  Object.values(await daemon.client.managedValues('/'))
    .flatMap((interfaces) => interfaces['xyz.openbmc_project.FruDevice']?.INSTANCE_NUMBER ?? [])
    .sort();

describe('a device', () => {
  const args = ['--response-time-out', 1000, '--ping-time-out', 1000];

  it('may be reset within one timeout, and is subscribed again', async () => {
    const records = [sources('All', [0, 1]), sensor('NSM_Power', 'Power')];
    const daemon = await daemonForTest({ records, args });
    const gpu = daemon.device(30);
    await polls(gpu, 3);
    await expect.poll(() => gpu.requests.count(setEventSources)).toBe(1);
    gpu.misbehave(faults.times(1, faults.silent), getPower);
    await expect.poll(() => gpu.requests.count(setEventSources)).toBe(2);
  });

  it('may be replaced within one timeout, and lends its readings to no other', async () => {
    const [gpu] = gpus();
    const daemon = await daemonForTest({ devices: [gpu], objects, args });
    await expect.poll(valueOf(daemon, 'power/Power_0')).toBe(100);
    const signals = await daemon.client.recordSignals('PropertiesChanged');
    gpu.misbehave(faults.times(1, faults.silent), getPower);
    gpu.answer(queryDeviceIdentification, { deviceType: 0, instance: 1 });
    gpu.answer(getPower, { watts: 555 });
    await expect.poll(valueOf(daemon, 'power/Power_1')).toBe(555);
    expect(await valueOf(daemon, 'power/Power_0')()).toBeNaN();
    const shown = signals.filter(({ path }) => path.endsWith('/Power_0'));
    expect(shown.map(({ body }) => body[1].Value)).not.toContain(555);
    await expect.poll(frus(daemon)).toEqual([1]);
  });

  it('may go silent with only slow sensors, and is pinged for as long as it has no others', async () => {
    const slow = sensor('NSM_Temp', 'Slow', 0, { Priority: false });
    const hourly = ['--rr-refresh-limit', 3_600_000];
    const daemon = await daemonForTest({ records: [slow], args: [...args, ...hourly] });
    const gpu = daemon.device(30);
    await expect.poll(valueOf(daemon, 'temperature/Slow')).toBeGreaterThan(0);
    gpu.misbehave(faults.silent);
    await expect.poll(valueOf(daemon, 'temperature/Slow')).toBeNaN();
    gpu.behave();
    daemon.setRecords([slow, sensor('NSM_Power', 'Fast')]);
    await polls(gpu, 2);
    gpu.requests.clear();
    await polls(gpu, 2);
    expect(gpu.requests.count(ping)).toBe(0);
    gpu.withdraw(getPower);
    await expect.poll(() => gpu.requests.count(ping)).toBeGreaterThan(2);
  });
});

describe('a control daemon', () => {
  it('may give a socket address that cannot be used', async () => {
    const daemon = await daemonForTest({ devices: gpus(), objects });
    await daemon.control.addEndpoint({ eid: 77, socket: 'x'.repeat(200) });
    await expect.poll(() => daemon.messages(/EID 77 .*1 to 10\d bytes/)).toHaveLength(1);
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(201);
  });

  it('may give an EID that another network has too', async () => {
    const [first, second] = [0, 1].map((instance) =>
      modelled('GPU', instance, { eid: 30, uuid: randomUUID() }),
    );
    const daemon = await daemonForTest({ devices: [first], objects });
    await expect.poll(frus(daemon)).toEqual([0]);
    const other = startSimulator([second]);
    const control = await startMctpControl(daemon.bus, {
      name: '~MCTP.Control.SPI',
      socket: other.demux.name.slice(1),
      endpoints: [{ eid: 30, uuid: second.uuid }],
    });
    onTestFinished(() => (other.stop(), control.stop()));
    await expect.poll(frus(daemon)).toEqual([0, 1]);
    await daemon.control.removeEndpoint(30);
    await expect.poll(frus(daemon)).toEqual([1]);
  });

  it('may give two routes to one device', async () => {
    const first = modelled('GPU');
    const devices = [first, modelled('GPU', 0, { eid: 60, uuid: first.uuid })];
    const daemon = await daemonForTest({ devices, records: [], args: ['--auto'] });
    await expect.poll(() => daemon.messages(/is GPU 0/)).toHaveLength(2);
    const eids = daemon.messages(/is GPU 0/).map((line) => Number(/\d+/.exec(line)[0]));
    for (const eid of eids) {
      await polls(daemon.device(eid), 3);
      await expect.poll(frus(daemon)).toEqual([0]);
      await daemon.control.removeEndpoint(eid);
    }
  });

  it('F11: may report an outage that is over before the daemon hears of it', async () => {
    const daemon = await daemonForTest({ records: [sources('All', [0, 1])] });
    const { control, pid } = daemon;
    const subscriptions = () => daemon.device(30).requests.count(setEventSources);
    const { uuid } = daemon.device(30);
    const outages = [
      () => control.enableEndpoint(30, false).then(() => control.enableEndpoint(30, true)),
      () => control.removeEndpoint(30).then(() => control.addEndpoint({ eid: 30, uuid })),
    ];
    await expect.poll(subscriptions).toBeGreaterThan(0);
    for (const outage of outages) {
      const before = subscriptions();
      process.kill(pid, 'SIGSTOP');
      await outage();
      process.kill(pid, 'SIGCONT');
      await expect.poll(subscriptions).toBeGreaterThan(before);
    }
  });
});

describe('Entity Manager', () => {
  it('may restart with only part of its records at first', async () => {
    const daemon = await daemonForTest({ devices: gpus(), objects });
    const { entityManager } = daemon;
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(201);
    const signals = await daemon.client.recordSignals('PropertiesChanged');
    await entityManager.stop();
    await entityManager.remove(lastPath);
    await entityManager.start();
    await polls(daemon.device(30), 5);
    await entityManager.add(lastPath, lastRecord);
    await polls(daemon.device(30), 3);
    expect(signals.filter(({ path }) => path.endsWith('/Total'))).toEqual([]);
  });

  it('may restart with a term of a sum under another name', async () => {
    const daemon = await daemonForTest({ devices: gpus(), objects });
    const { entityManager } = daemon;
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(201);
    const [renamed] = Object.entries(entityManagerObjects([sensor('NSM_Power', 'New', 1, term)]));
    await entityManager.stop();
    await entityManager.remove(lastPath);
    await entityManager.start();
    await entityManager.add(...renamed);
    await expect.poll(valueOf(daemon, 'power/New')).toBe(101);
    expect(await valueOf(daemon, 'power/Total')()).toBe(201);
  });

  it.skipIf(!hasReference)("may start with only part of a total cap's GPUs", async () => {
    const setup = gb200();
    const late = Object.entries(setup.objects).filter(
      ([path, object]) =>
        path.includes('GPU_3') && 'xyz.openbmc_project.Configuration.NSM_Processor' in object,
    );
    for (const [path] of late) delete setup.objects[path];
    const daemon = await daemonForTest(setup);
    const cap = (name) => () =>
      daemon.client
        .get(`/xyz/openbmc_project/control/power/${name}`, '~Control.Power.Cap', 'PowerCap')
        .catch(() => undefined);
    for (const gpu of [0, 1, 2])
      await expect.poll(cap(`processor/GPU_${gpu}`)).toBeLessThan(10_000);
    expect(await cap('total/TotalGPU_Power_0')()).toBe(2 ** 32 - 1);
    for (const entry of late) await daemon.entityManager.add(...entry);
    await expect.poll(cap('total/TotalGPU_Power_0')).toBeLessThan(10_000);
  });

  it('may start with only part of the terms of a sum', async () => {
    const { [lastPath]: late, ...early } = objects;
    const daemon = await daemonForTest({ devices: gpus(), objects: early });
    await expect.poll(valueOf(daemon, 'power/Power_0')).toBe(100);
    await polls(daemon.device(30), 1);
    expect(await valueOf(daemon, 'power/Total')()).toBeNaN();
    await daemon.entityManager.add(lastPath, late);
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(201);
  });
});

describe('a file that does not load', () => {
  it('leaves no sum too low', async () => {
    const file = (gpu) => board(`GPU_${gpu}`, [sensor('NSM_Power', `Power ${gpu}`, gpu, term)]);
    const total = board('Tray', [sensor('NSM_NumericCompositeSensor', 'Total')]);
    const config = configDirectory({ 'tray.json': total, '0.json': file(0), '1.json': '{' });
    const daemon = await daemonForTest({ devices: gpus(), config });
    await expect.poll(valueOf(daemon, 'power/Power_0')).toBe(100);
    expect(await valueOf(daemon, 'power/Total')()).toBeNaN();
    writeConfig(config, { '1.json': file(1) });
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(201);
  });
});

describe('two NSM_EventConfig records for one message type', () => {
  it('subscribe to the events of both', async () => {
    const records = [sources('Resets', [0]), sources('XIDs', [1])];
    const daemon = await daemonForTest({ records });
    const subscribed = () => daemon.device(30).requests.of(setEventSources).at(-1)?.eventIds;
    await expect.poll(subscribed).toEqual([0, 1]);
    daemon.setRecords(records.slice(0, 1));
    await expect.poll(subscribed).toEqual([0]);
  });
});
