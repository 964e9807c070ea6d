import { afterEach, beforeEach, expect, test } from 'vitest';
import { connectBus } from '../../src/dbus/connection';
import { listMctpEndpoints, watchMctpEndpoints } from '../../src/dbus/mctp-endpoints';
import { demuxAddress, demuxSpec } from '../../src/mctp/demux';
import { startBus } from '../support/bus';
import { startMapper, startMctpControl } from '../support/services';

const uuid = 'f72d6f90-5675-11ed-9b6a-0242ac120002';
let daemon, bus;
beforeEach(async () => {
  daemon = await startBus();
  bus = await connectBus(daemon.address);
});
afterEach(() => daemon.stop());

function watch() {
  const seen = { endpoints: undefined, problems: [], calls: 0 };
  watchMctpEndpoints(
    bus,
    (endpoints) => Object.assign(seen, { endpoints, calls: seen.calls + 1 }),
    (problem) => seen.problems.push(problem),
  );
  return Object.assign(seen, { eids: () => seen.endpoints?.map(({ eid }) => eid) });
}

test.each([
  ['nvidia', { network: 0, transport: 'demux', medium: 'PCIe', binding: 'PCIe' }],
  ['nvidia-new', { network: 1, transport: 'kernel', medium: 'PCIe', binding: 'PCIe', localEid: 9 }],
  ['mctpd-1', { network: 1, transport: 'kernel' }],
  ['mctpd-2', { network: 1, transport: 'kernel', localEid: 9 }],
])('reads the dialect %s', async (dialect, expected) => {
  const endpoints = [{ eid: 30, uuid: uuid.toUpperCase() }];
  await startMctpControl(daemon, { dialect, localEid: 9, endpoints });
  expect(await listMctpEndpoints(bus)).toEqual([
    { eid: 30, uuid, messageTypes: [0, 0x7e], online: true, ...expected },
  ]);
});

test('lists nothing on a bus with no control daemon', async () => {
  expect(await listMctpEndpoints(bus)).toEqual([]);
});

test('takes integers in any width, and as text', async () => {
  const endpoints = [...'yqiutx'].map((width, index) => ({ eid: 10 + index, width }));
  const control = await startMctpControl(daemon, { endpoints });
  await control.add('/xyz/openbmc_project/mctp/0/30', {
    '~MCTP.Endpoint': {
      EID: { type: 's', value: '0x1e' },
      NetworkId: { type: 's', value: '3' },
      SupportedMessageTypes: { type: 'at', value: [0x7e] },
    },
  });
  const found = await listMctpEndpoints(bus);
  expect(found.map(({ eid }) => eid)).toEqual([10, 11, 12, 13, 14, 15, 30]);
  expect(found.at(-1)).toMatchObject({ transport: 'kernel:3', messageTypes: [0x7e] });
});

test('names a demux socket as --transport does', async () => {
  const sockets = ['mctp-usb-mux', '/run/mctp.sock', '.odd', 'mctp-pcie-mux'];
  const endpoints = sockets.map((socket, index) => ({ eid: 10 + index, socket }));
  await startMctpControl(daemon, { endpoints });
  expect((await listMctpEndpoints(bus)).map(({ transport }) => transport)).toEqual(
    sockets.map((name) => demuxSpec(demuxAddress(name.replace(/^\./, '@.')))),
  );
});

test('finds a daemon of any name through the mapper, and tells its configuration', async () => {
  const endpoints = [{ eid: 30, configuredBy: '/config/GPU_0' }];
  await startMctpControl(daemon, { dialect: 'nvidia-new', name: 'com.example.Mctp', endpoints });
  await startMapper(daemon);
  expect(await listMctpEndpoints(bus)).toMatchObject(endpoints);
});

test.each(['nvidia', 'mctpd-2'])('follows the endpoints of %s as they change', async (dialect) => {
  const seen = watch();
  const control = await startMctpControl(daemon, { dialect, endpoints: [{ eid: 30 }] });
  await control.addEndpoint({ eid: 31 });
  await expect.poll(seen.eids).toEqual([30, 31]);
  await control.enableEndpoint(31, false);
  await expect.poll(() => seen.endpoints.map(({ online }) => online)).toEqual([true, false]);
  await control.removeEndpoint(30);
  await expect.poll(seen.eids).toEqual([31]);
});

test('F22: a daemon that restarts under a new unique name is heard before and after', async () => {
  const seen = watch();
  const control = await startMctpControl(daemon, { name: 'com.example.Mctp' });
  await control.addEndpoint({ eid: 30 });
  await expect.poll(seen.eids).toEqual([30]);
  const { calls } = seen;
  await control.restart();
  await control.addEndpoint({ eid: 31 });
  await expect.poll(seen.eids).toEqual([30, 31]);
  expect(seen.calls).toBe(calls + 1);
  await control.enableEndpoint(30, false);
  await expect.poll(() => seen.endpoints[0].online).toBe(false);
});

test('reports a malformed endpoint once, and keeps the others', async () => {
  const control = await startMctpControl(daemon, {
    endpoints: [{ eid: 300 }, { eid: 30 }, { eid: 0 }],
  });
  const seen = watch();
  await expect.poll(seen.eids).toEqual([30]);
  await control.addEndpoint({ eid: 31 });
  await expect.poll(seen.eids).toEqual([30, 31]);
  expect(seen.problems).toEqual([
    `MCTP endpoint /xyz/openbmc_project/mctp/0/300 of ${control.name}: EID is not a number from 0 to 254`,
  ]);
});
