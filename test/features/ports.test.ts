import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { DeviceError } from '../../src/nsm/codes';
import {
  getHistogramData,
  getHistogramFormat,
  getPortCharacteristics,
} from '../../src/nsm/commands';
import { getPortCounters, getPortStatus } from '../../src/nsm/commands';
import { faults, modelled, startDaemon } from '../support/daemon';
import { objectsOf, quickPolls, system } from '../support/objects';

const devices = [modelled('GPU'), modelled('Switch'), modelled('PCIeBridge')];
const [gpu, nvSwitch] = devices;
const records = ['GPU', 'Switch', 'NIC'].map((parent, type) => ({
  Type: 'NSM_NVLink',
  Name: `Link${parent}`,
  UUID: `STATIC:${type}:0`,
  ParentObjPath: `${system}/${parent}`,
  Count: 2,
}));
const portOf = (parent, index = 0) => `${system}/${parent}/Ports/Link${parent}_${index}`;
const port = portOf('GPU');
let daemon, objects;

beforeAll(async () => {
  daemon = await startDaemon({ devices, records, args: quickPolls });
  objects = objectsOf(daemon);
});
afterEach(() => devices.forEach((device) => device.behave()));
afterAll(() => daemon.stop());

/** A reply with every counter marked as supported, and `count` of them there: 256 + n for counter n. */
const counterReply = (count) => (_request, answer) =>
  answer().map((message) => {
    const data = Buffer.alloc(4 + 8 * count).fill(0xff, 0, 4);
    for (let n = 0; n < count; n++) data.writeBigUInt64LE(BigInt(256 + n), 4 + 8 * n);
    const body = Buffer.concat([message.body.subarray(0, 11), data]);
    body.writeUInt16LE(data.length, 9);
    return { ...message, body };
  });

describe('port counters', () => {
  it('F18: decode from a reply of 204 bytes and from one of 212', async () => {
    gpu.misbehave(counterReply(25), getPortCounters);
    nvSwitch.misbehave(counterReply(26), getPortCounters);
    const common = { RXPkts: 256, RXBytes: 257, TXBytes: 265, LinkDownCount: 276, TXWait: 280 };
    await objects.shows(port, { ...common, EffectiveBER: 0, EffectiveError: 0 });
    await objects.shows(portOf('Switch'), { ...common, EffectiveBER: 0.91, EffectiveError: 0 });
  });

  it('keep all 64 bits, and spell out error rates', async () => {
    gpu.answer(getPortCounters, {
      rxPackets: 2n ** 64n - 1n,
      symbolBer: 0x0f51n,
      effectiveBer: 0x02d1n,
    });
    await objects.shows(port, {
      RXPkts: 2n ** 64n - 1n,
      BitErrorRate: 1.5e-15,
      EffectiveBER: 0.0113,
    });
  });
});

describe("a GPU's port", () => {
  const setState = (state) => gpu.answer(getPortStatus, { state, status: 'enabled' });

  it.each([
    ['sleep', 'LinkDown'],
    ['training', 'Training'],
    [77, 'NoLink'],
    ['polling', 'LinkUp'],
  ])('in state %s is %s', async (state, LinkStatus) => {
    setState(state);
    await objects.shows(port, { LinkStatus, LinkState: 'Enabled', TrainingError: 0 });
  });

  it('remembers that its training failed', async () => {
    setState('trainingFailed');
    await objects.shows(port, { LinkStatus: 'Training', TrainingError: 1 });
    setState('up');
    await objects.shows(port, { LinkStatus: 'LinkUp', TrainingError: 1 });
  });

  it('has a runtime error while it is locked down and refuses with a reason', async () => {
    const undo = gpu.answer(getPortCharacteristics, () => {
      throw new DeviceError(1, 3);
    });
    await objects.shows(port, { CurrentSpeed: 0, TXWidth: 0, RuntimeError: 0 });
    setState('downLocked');
    await objects.shows(port, { RuntimeError: 1 });
    undo();
    await objects.shows(port, { CurrentSpeed: 400, TXWidth: 2, RuntimeError: 0 });
  });

  it('claims no state while the device gives none', async () => {
    gpu.misbehave(faults.error(1), getPortStatus);
    await objects.shows(port, { LinkState: 'Unknown', LinkStatus: 'Starting' });
  });
});

it("gives a switch's port no state, and an adapter's no histogram", async () => {
  await objects.shows(`${portOf('Switch')}/Histograms/FEC_0`, { NumOfBuckets: 6 });
  expect(await objects.read(portOf('Switch'))).not.toHaveProperty('LinkState');
  expect(await objects.read(portOf('NIC', 1))).toMatchObject({ PortNumber: 2 });
  expect(await objects.read(`${portOf('NIC')}/Histograms/FEC_0`)).toBeUndefined();
});

it('fills a histogram only with data that fits its format', async () => {
  const path = `${port}/Histograms/FEC_0`;
  const lastBucket = async () => (await objects.read(path)).BucketData.at(-1);
  gpu.answer(getHistogramData, { dataType: 'u32', bucketCount: 6, values: [1, 2, 3, 4, 5, 6] });
  await expect.poll(lastBucket).toEqual([5, [75, 2 ** 32 - 1, 6]]);
  gpu.answer(getHistogramData, { dataType: 'u32', bucketCount: 7, values: [1, 2, 3, 4, 5, 6, 7] });
  await expect.poll(lastBucket).toEqual([5, [75, 2 ** 32 - 1, NaN]]);
  expect(gpu.requests.of(getHistogramFormat)).toMatchObject(
    [1, 2].map((parameter) => ({ id: 0x03000002, parameter })),
  );
});

describe('a topology', () => {
  const topology = (Associations) => ({
    Type: 'NVLinkTopology',
    Name: 'Switch',
    Topology: [{ InventoryObjPath: portOf('Switch'), LogicalPortNumber: 41, Associations }],
  });

  it('renumbers a port and adds its associations, even if it comes later', async () => {
    daemon.setRecords([...records, topology(['peer', '', port])]);
    await objects.shows(portOf('Switch'), {
      PortNumber: 41,
      Associations: [
        ['parent_device', 'all_states', `${system}/Switch`],
        ['peer', '', port],
      ],
    });
    await objects.shows(portOf('Switch', 1), { PortNumber: 2 });
    await expect
      .poll(() => nvSwitch.requests.of(getPortCounters).map(({ port }) => port))
      .toContain(41);
  });

  it('that is wrong takes away the ports of its own device alone', async () => {
    daemon.setRecords([...records, topology(['peer', port])]);
    await expect
      .poll(() => daemon.messages(/skipped/))
      .toEqual([expect.stringMatching(/"LinkSwitch" is skipped: Topology\[0\].Associations must/)]);
    expect(await objects.read(portOf('Switch'))).toBeUndefined();
    expect(await objects.read(port)).toMatchObject({ PortNumber: 1 });
  });
});
