// `nsmtool mctp` and mctp-client, against nsmMockupResponder and the simulator.
import { randomUUID } from 'node:crypto';
import { expect, onTestFinished, test } from 'vitest';
import { Hardware, hasI2cBus } from '../mctp/hardware';
import { daemonForTest, startProgram } from '../support/daemon';

async function run(line, env = {}) {
  const [name, ...args] = line.split(' ');
  const { exited, output, lines } = startProgram(name, args, { PATH: process.env.PATH, ...env });
  return { status: await exited, output: output.join('\n'), errors: lines.join('\n') };
}

async function startMock(transport, env) {
  const args = ['-d', 'GPU', '-e', 30, '--transport', transport];
  const mock = startProgram('nsmMockupResponder', args, { PATH: process.env.PATH, ...env });
  onTestFinished(() => mock.stop().then(() => {}));
  await expect.poll(() => [...mock.output, ...mock.lines].join()).toContain('ready: ');
}

test('a mock answers the control protocol on a demux socket, and keeps its EID', async () => {
  const transport = `demux:nsmd-test-${randomUUID()}`;
  await startMock(transport, { DBUS_SYSTEM_BUS_ADDRESS: 'unix:path=/nonexistent' });
  const listed = await run(`nsmtool mctp list -m 30 --transport ${transport}`);
  expect(JSON.parse(listed.output)).toMatchObject([{ eid: 30, messageTypes: [0, 0x7e, 1] }]);
  const set = await run(
    `mctp-client --transport ${transport} eid 30 type control data 80 01 00 28`,
  );
  expect(set.output).toBe('00 01 00 10 1E 00');
});

test.for([
  ['serial', ''],
  ['i2c', ''],
  ['i3c', ''],
  ['i3c', ',pec=driver'],
])('the tools reach nsmMockupResponder over %s%s', async ([bus, settings], { skip }) => {
  skip(bus === 'i2c' && !hasI2cBus, 'i2c-bus is not installed');
  const hardware = new Hardware();
  const [transport, far] = hardware[bus]().map((spec) => spec + settings);
  await startMock(far, hardware.env);
  // Only the listing waits for the address at which nobody answers.
  const output = async (line, spec = transport.replace(',peer=28', '')) =>
    (await run(`${line} --transport ${spec}`, hardware.env)).output;

  expect(JSON.parse(await output('nsmtool mctp list', transport))).toEqual([
    {
      eid: 30,
      uuid: expect.stringMatching(/^[\da-f-]{36}$/),
      messageTypes: [0, 0x7e, 1],
      transport,
    },
  ]);
  expect(await output('mctp-client eid 30 type control data 80 02')).toBe('00 02 00 1E 00 00');
  expect(await output('nsmtool mctp send -m 30 -t 0x7e -d 0x10 0xde 0x83 0x89 0 0 0')).toBe(
    '10 DE 03 89 00 00 00 00 00 00 00',
  );
  expect(JSON.parse(await output('pldmtool platform GetPDR -a -m 30'))).toHaveLength(8);
});

test('-m asks the endpoints themselves, and a silent one times out by name', async () => {
  const hardware = new Hardware();
  const [near, far] = hardware.serial();
  await startMock(far, {});
  const { output } = await run(`nsmtool mctp list -m 30 --transport ${near},owner=no`);
  expect(JSON.parse(output)).toMatchObject([{ eid: 30, messageTypes: [0, 0x7e, 1] }]);
  expect(
    await run(`mctp-client --timeout 50 --transport ${near} eid 30 type spdm data 10`),
  ).toEqual({
    status: 3,
    output: '',
    errors: `mctp-client: no reply from EID 30 on ${near} within 50 ms`,
  });
});

test("without --transport, the control daemon's endpoints are listed and reached", async () => {
  const { bus, simulator, device } = await daemonForTest({ launch: false });
  expect(JSON.parse((await run('nsmtool mctp list', bus.env)).output)).toMatchObject([
    { eid: 30, uuid: device(30).uuid, transport: simulator.transport },
  ]);
  const { output } = await run('mctp-client type pci eid 30 data 10 de 80 89 0 0 0', bus.env);
  expect(output).toBe('10 DE 00 89 00 00 00 00 00 00 00');
});

test.each([
  ['eid 8 type control', 'it needs: [net NET] eid EID type TYPE data BYTE...'],
  ['eid 256 type control data 80', '"256" is not a whole number from 0 to 255'],
  ['eid 8 type usb data 80', '"usb" is not a message type'],
  ['data 80 eid 8', '"eid" is not a byte in hex; data must come last'],
  ['iface lo type control data 80', '"iface" is not in: '],
])('mctp-client refuses %s', async (words, message) => {
  expect(await run(`mctp-client ${words}`)).toMatchObject({
    status: 2,
    errors: expect.stringContaining(message),
  });
});

test.each([
  ['i2c:3', 'it needs the address of each device'],
  [
    'i2c:3,peer=0x1d,address=0x11',
    hasI2cBus
      ? 'echo slave-mqueue 0x1011 > /sys/bus/i2c/devices/i2c-3/'
      : 'it needs the npm package i2c-bus',
  ],
  ['i3c:0x99', 'no I3C device has the provisioned id 0x99'],
  ['i3c:/dev/i3c-mctp-target-0', 'sysfs has no dynamic address for i3c-mctp-target-0'],
  ['kcs:/dev/raw-kcs9', '/dev/raw-kcs9 does not exist: it needs the raw KCS driver'],
])('%s says what it lacks', async (transport, message) => {
  const hardware = new Hardware();
  hardware.i2c();
  hardware.i3c();
  expect(await run(`nsmtool mctp list --transport ${transport}`, hardware.env)).toMatchObject({
    status: 3,
    errors: expect.stringContaining(message),
  });
});
