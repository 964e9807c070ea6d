// bin/nsmMockupResponder, as a process.
import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { mock } from '../../src/cli/mock';
import { parseAndRun } from '../../src/cli/program';
import { openTransport } from '../../src/mctp/open';
import * as table from '../../src/nsm/commands';
import { encodeEvent } from '../../src/nsm/message';
import { systemClock as clock } from '../../src/system/clock';
import { startBus } from '../support/bus';
import { configDirectory, board } from '../support/config';
import { startProgram } from '../support/daemon';
import { hasReference, referenceLines, referencePath } from '../support/reference';
import { clientOf } from './client';

const complaints = vi.hoisted(() => []);
vi.mock('../../src/cli/output', () => ({
  print: () => {},
  printError: (line) => complaints.push(line),
}));

const noBus = { ...process.env, DBUS_SYSTEM_BUS_ADDRESS: `unix:abstract=${randomUUID()}` };
const freshTransport = () => `demux:nsmd-test-${randomUUID()}`;

async function startMock(transport, args, env = noBus, atEnd = onTestFinished) {
  const program = startProgram('nsmMockupResponder', ['--transport', transport, ...args], env);
  atEnd(() => program.stop());
  await vi.waitUntil(() => program.lines.some((line) => line.includes('ready')), {
    timeout: 30_000,
  });
  return program;
}

function connect(name, eid) {
  const transport = openTransport(name, { clock, role: 'daemon' });
  onTestFinished(() => transport.close());
  const client = clientOf(transport, eid, clock);
  const events = [];
  client.onEvent = (event) => events.push(encodeEvent({ ...event, instanceId: 3 }).toString('hex'));
  return { events, call: (command, request = {}) => client.call(command, request) };
}

const identify = (client) => expect.poll(() => client.call(table.queryDeviceIdentification));

test("NVIDIA's flags give one device, with no bus; a second mock joins, and then takes over", async () => {
  const transport = freshTransport();
  const first = await startMock(transport, ['-v', '-d', 'gpu', '-i', '2', '-e', '0x1e']);
  const second = await startMock(transport, [
    '--device',
    'Switch',
    '--instanceId',
    '1',
    '--eid',
    '60',
  ]);
  const [gpu, nvSwitch] = [connect(transport, 30), connect(transport, 60)];
  await identify(gpu).toEqual({ deviceType: 0, instance: 2 });
  await identify(nvSwitch).toEqual({ deviceType: 1, instance: 1 });
  await gpu.call(table.provideToken, { token: Buffer.from('abcdef', 'hex') });
  await nvSwitch.call(table.setIsolationMode, { mode: 'isolated' });

  expect(await first.stop('SIGTERM')).toBe(0);
  expect(first.output).toContainEqual(
    expect.stringMatching(/^EID 30 Tx: 10 de .. 89 00 09 .* 00 02$/),
  );
  expect(first.output.join()).not.toContain('ab cd ef');
  await expect.poll(() => nvSwitch.call(table.getIsolationMode)).toEqual({ mode: 'isolated' });
  expect(second.lines.join()).toMatch(/joined demux.*serving demux/);
});

test('a board of 80 GPUs misbehaves and sends events where it is told to', async () => {
  const transport = freshTransport();
  await startMock(transport, [
    ...['--gpus', 80, '--latency', 1, '--misbehave', '31:error=notReady/3@GetVoltage,ping'],
    ...['--event', '109:xid:xid=79,nanoseconds=1,text=a,acknowledge=on'],
  ]);
  const [sick, last] = [connect(transport, 31), connect(transport, 109)];
  await identify(last).toEqual({ deviceType: 0, instance: 79 });
  await identify(sick).toEqual({ deviceType: 0, instance: 1 });
  await expect(sick.call(table.ping)).rejects.toMatchObject({ completionCode: 4, reasonCode: 3 });
  await last.call(table.ping);
  expect(last.events).toEqual([]);
  await last.call(table.setEventSubscription, { mode: 'push', receiverEid: 8 });
  await expect
    .poll(() => last.events)
    .toEqual(['10dec38903100100000015000000004f00000000000000010000000000000061']);
});

test.skipIf(!hasReference)('a recording is replayed, with readings that vary', async () => {
  const transport = freshTransport();
  await startMock(transport, ['--replay', referencePath('gb200/devices.jsonl'), '--vary']);
  await identify(connect(transport, 41)).toEqual({ deviceType: 3, instance: 1 });
  const gpu = connect(transport, 30);
  const read = async () => (await gpu.call(table.getTemperature.of.all)).values.get(0).celsius;
  expect([await read(), await read()]).toEqual([0x26e5 / 256 + 0.125, 0x26e5 / 256 + 0.25]);
});

describe('on a bus', () => {
  const transport = freshTransport();
  const path = '/xyz/openbmc_project/NSM/31';
  const stops = [];
  let bus, client;
  beforeAll(async () => {
    bus = await startBus();
    client = await bus.client('~NSM.eid_31');
    await startMock(transport, [], bus.env, (stop) => stops.push(stop));
  });
  afterAll(async () => {
    for (const stop of stops) await stop();
    await bus.stop();
  });

  test.skipIf(!hasReference)("NVIDIA's methods send the recorded events", async () => {
    const gpu = connect(transport, 31);
    await gpu.call(table.ping);
    const [xid, , reset, threshold, rediscovery] = referenceLines('gb200/events.jsonl').map(
      ({ event }) => event,
    );
    const time = Buffer.from(xid, 'hex').readBigUInt64LE(23);
    const generate = (...request) => client.call(path, '~NSM.Device', ...request);
    await generate('genXIDEvent', 'ybyuuts', [
      8,
      false,
      0x2a,
      79,
      7,
      time,
      'GPU has fallen off the bus',
    ]);
    await generate('genResetRequiredEvent', 'yb', [8, false]);
    await generate('genThreasholdEvent', 'ybbbbbbbby', [
      8,
      true,
      true,
      false,
      true,
      false,
      false,
      true,
      false,
      3,
    ]);
    await generate('genRediscoveryEvent', 'yb', [8, false]);
    await expect.poll(() => gpu.events).toEqual([xid, reset, threshold, rediscovery]);
  });

  test('any event can be sent, and a device led astray and back', async () => {
    const gpu = connect(transport, 31);
    await client.call(path, '~NSM.Simulator', 'Misbehave', 's', ['error=0x7e']);
    await expect(gpu.call(table.ping)).rejects.toThrow('busy');
    await client.call(path, '~NSM.Simulator', 'Behave');
    await gpu.call(table.ping);
    await client.call(path, '~NSM.Device', 'genRawEvent', 'yybyyyq', [8, 5, true, 1, 9, 2, 0x1234]);
    await client.call(path, '~NSM.Device', 'genFabricManagerStateEvent', 'ybyytt', [
      8,
      false,
      3,
      2,
      5n,
      6n,
    ]);
    await client.call(path, '~NSM.Simulator', 'SendEvent', 's', ['TestFlow:state=finished']);
    await expect
      .poll(() => gpu.events)
      .toEqual([
        '10dec38905110902341200',
        '10dec38901000100000012030205000000000000000600000000000000',
        '10dec3890401030000000102',
      ]);
  });

  test('bad arguments are InvalidArgument', async () => {
    const invalid = { name: 'xyz.openbmc_project.Common.Error.InvalidArgument' };
    await expect(
      client.call(path, '~NSM.Simulator', 'Misbehave', 's', ['sulk']),
    ).rejects.toMatchObject(invalid);
    const long = [8, false, 0, 1, 1, 1n, 'x'.repeat(300)];
    await expect(
      client.call(path, '~NSM.Device', 'genXIDEvent', 'ybyuuts', long),
    ).rejects.toMatchObject(invalid);
  });

  test('nsmd finds a mock that started before it, and one that starts after', async () => {
    const record = (instance) => ({
      Type: 'NSM_Temp',
      Name: `T${instance}`,
      UUID: `STATIC:0:${instance}`,
      SensorId: 0,
      Priority: true,
      Aggregated: true,
      Associations: [{ Forward: 'chassis', Backward: 'all_sensors', AbsolutePath: '/chassis' }],
    });
    const config = configDirectory({ 'board.json': board('Board', [record(0), record(9)]) });
    const nsmd = startProgram('nsmd', ['--config', config], bus.env);
    onTestFinished(() => nsmd.stop());
    const celsius = (name) => () =>
      client
        .of('~NSM')
        .get(`/xyz/openbmc_project/sensors/temperature/${name}`, '~Sensor.Value', 'Value');
    await expect.poll(celsius('T0')).toBeGreaterThan(28);
    await startMock(transport, ['-i', 9], bus.env);
    await expect.poll(celsius('T9')).toBeGreaterThan(28);
  });
});

test.each([
  ['-d Fan', 'unknown device type "Fan"'],
  ['-e 256', '"256" is not a whole number from 0 to 255'],
  ['--gpus 81', 'from 0 to 80'],
  ['--gpus 2 -d GPU', 'cannot be used with'],
  ['--gpus 0 --baseboards 0 --switches 0 --erots 0', 'the board has no device'],
  ['--uuid 12', '--uuid: '],
  ['--vary', '--vary needs --replay'],
  ['--replay /dev/null', 'cannot replay /dev/null: it is not a regular file'],
  ['--misbehave slient', 'Did you mean silent?'],
  ['--misbehave silent=1', 'silent takes no value'],
  ['--misbehave slow@GetVoltag', 'Did you mean GetVoltage?'],
  ['--misbehave 99:silent', 'no device has EID 99'],
  ['--event xid:txt=a', 'Did you mean text?'],
  [`--event xid:text=${'x'.repeat(236)}`, 'at most 255 bytes'],
  ['--event-interval 5', '--event-interval needs --event'],
  ['--transport demux:/nowhere/mux', 'cannot serve demux:/nowhere/mux: no such file'],
  ['--transport serial:/nowhere --gpus 2', 'has room for one device, not 5'],
])('%s is refused', async (line, message) => {
  const args = ['--no-dbus', '--transport', freshTransport(), ...line.split(' ')];
  expect(await parseAndRun('mock', mock, args)).toBeGreaterThan(0);
  expect(complaints.at(-1)).toContain(message);
});
