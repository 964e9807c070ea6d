import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, test } from 'vitest';
import { run as runOn } from './run';
import * as nsm from '../../../src/nsm/commands';
import { faults, modelled, startSimulator } from '../../support/simulator';

const gpu = modelled('GPU');
const simulator = startSimulator([gpu]);
const folder = mkdtempSync(join(tmpdir(), 'nsmtool-'));
const run = (line) => runOn(line, simulator.transport);

afterEach(() => {
  gpu.behave();
  gpu.requests.clear();
});
afterAll(() => {
  simulator.stop();
  rmSync(folder, { recursive: true });
});

test.each([
  'DISCOVERY ping',
  'telemetry GetTemperature -s 0x0',
  'telemetry getpower -s 0',
  'telemetry GetPowerLimits -i device',
  'telemetry GetInventoryInfo -p SerialNumber',
])('another spelling works: %s', async (line) => {
  expect(await run(line)).toMatchObject({ status: 0, stderr: '' });
});

test.each([
  ['telemetry GetVoltag', 'Did you mean GetVoltage?'],
  ['telemetri Ping', 'Did you mean telemetry?'],
  ['discovery Xyzzy', 'See nsmtool discovery --help'],
  ['telemetry GetVoltage', "required option '-s, --sensorId <value>' not specified"],
  ['telemetry GetVoltage -s 256', '--sensorId: "256" is not a whole number from 0 to 255'],
  ['telemetry GetVoltage -s 1e1', 'is not a whole number'],
  ['telemetry GetVoltage -s 0 extra', 'too many arguments'],
  ['discovery Ping -m 256', '--mctp_eid: "256"'],
  ['telemetry SetMigModes -r 2', '--mode: unknown value "2"'],
  ['telemetry SetPowerLimit -i 2 -a 0 -p 0 -l 1', '2 is not one of 0 (device), 1 (module)'],
  ['telemetry SetPowerLimit -i 0 -a 0 -p 0 -l 4294967296', 'from 0 to 4294967295'],
  ['config SetReconfigurationPermissionsV1 -s 0 -c 0 -V 4', '4 has no meaning here'],
  ['config SetCurrentErrorInjectionTypesV1 -d 1 2 3 4 5 6 7 8 9', 'at most 8 bytes'],
  ['diag ProvideToken -t abc', 'pairs of hex digits'],
  ['firmware DotUnlock --signature 00', 'exactly 1840 bytes'],
  ['firmware UpdateMinSecurityVersion -r 1 -n 1', '--reqMinSecVersion: request type 1 needs it'],
  ['firmware UpdateCodeAuthKeyPerm -r 0 -c 0 -i 0 -d 0 -n 1 -k 1', 'only request type 1 takes it'],
  ['firmware UpdateCodeAuthKeyPerm -r 1 -c 0 -i 0 -d 0 -n 1 -k 8 -b 1', 'not a bit from 0 to 7'],
  [`config SetDeviceModeV2 --index 7 --data ${'00'.repeat(252)}`, 'size: 256'],
  ['raw -d 1 2 3', 'an NSM request starts'],
  ['discovery \x1b[2J', 'unknown command "\\u{1b}[2J"'],
])('refused before anything is sent (%#)', async (line, message) => {
  const { status, stdout, stderr } = await run(line);
  expect(stderr).toContain(message);
  expect([status, stdout, gpu.requests.count()]).toEqual([2, '', 0]);
});

test.each([
  [faults.error(4, 3), 1, 'refused: completion code 0x04 (not ready), reason 0x03 (timeout)'],
  [faults.silent, 3, `no reply from EID 30 on ${simulator.transport} within 50 ms`],
  [faults.truncated, 4, 'bad reply from EID 30'],
])('a failure has its message and its status (%#)', async (fault, status, message) => {
  gpu.misbehave(fault);
  const outcome = await run(`telemetry GetVoltage -s 0 --timeout ${status === 3 ? 50 : 9000}`);
  expect(outcome).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
});

test('raw prints the reply, and -v both ways with a long-running result', async () => {
  const { stdout } = await run('raw -d 0x10 0xde 0x80 0x89 0x00 0x00 0x00');
  expect(stdout).toMatch(/^nsmtool: Rx: 10 de 0. 89 00 00 00 00 00 00 00\n$/);
  expect((await run('telemetry GetMigModes -v')).stdout.split('\n').slice(0, 4)).toEqual([
    expect.stringMatching(/^nsmtool: EID: 1e, TAG: 0b, Tx: 10 de 8. 89 03 4d 00$/),
    expect.stringMatching(/^nsmtool: EID: 1e, TAG: 03, Rx: 10 de 0. 89 03 4d 7d/),
    expect.stringMatching(/Rx: 10 de c0 89 00 00 02 80 03 4d/),
    '{',
  ]);
});

test('64-bit counters keep every digit, and a whole temperature its fraction', async () => {
  gpu.answer(nsm.getEnergy, () => ({ energy: 2n ** 64n - 1n }));
  gpu.answer(nsm.getTemperature, () => ({ celsius: 78 }));
  const { stdout } = await run('telemetry GetCurrentEnergyCount -s 0');
  expect(stdout).toContain('"Current Energy Count": 18446744073709551615\n');
  expect((await run('telemetry GetTemperature -s 0')).stdout).toContain(': 78.0\n');
});

test("F17: a limit that is not set prints as NVIDIA's does, and as null when decoded", async () => {
  gpu.answer(nsm.getPowerLimits, () => ({ persistent: null, oneShot: 1, enforced: 2.5 }));
  const { json } = await run('telemetry GetPowerLimit -i 0');
  expect(json).toMatchObject({ requestedPersistentLimit: 0xffffffff, enforcedLimit: 2500 });
  const decoded = await run('telemetry GetPowerLimit -i 0 --decoded');
  expect(decoded.json).toEqual({
    'Completion Code': 0,
    persistent: null,
    oneShot: 1,
    enforced: 2.5,
  });
});

test("a device's text cannot steer the terminal", async () => {
  const version = 'a\x1b[2J\x9b\u202e';
  gpu.answer(nsm.getDriverInfo, () => ({ state: 'loaded', version }));
  const { stdout, json } = await run('telemetry GetDriverInfo');
  expect(stdout).toMatch(/^[ -~\n]*$/);
  expect(json['Driver Version']).toBe(version);
});

test.each([
  [
    nsm.stageSmoothingOverride,
    'telemetry StagePowerSmoothingOverride --parameter rampUp --value 20.5',
    { parameter: 'rampUp', value: 20.5 },
  ],
  [
    nsm.stageSmoothingOverride,
    'telemetry StagePowerSmoothingOverride --parameter 0 --value none',
    { parameter: 'floorPercent', value: null },
  ],
  [
    nsm.enableWorkloadProfiles,
    'telemetry EnableWorkloadProfiles --profiles 0,4-6',
    { profiles: [0, 4, 5, 6] },
  ],
  [
    nsm.setLeakThresholds,
    'telemetry SetLeakThresholds --sensor-count 1 --level-count 2 --sensors [{"id":3,"levels":[1,"0x10"]}]',
    { sensors: [{ id: 3, levels: [1, 16] }] },
  ],
  [
    nsm.setPciePortConfiguration,
    'telemetry SetPciePortConfiguration --port upstream=2,downstream=1 --index 0 --settings 4=50',
    { port: { upstream: 2, downstream: 1 }, settings: { values: new Map([[4, 50]]) } },
  ],
  [
    nsm.updateKeyPermissions,
    'firmware UpdateCodeAuthKeyPerm -r 1 -c 0 -i 0 -d 0 -n 0xffffffffffffffff -k 1,9',
    { nonce: 2n ** 64n - 1n, maskSize: 2, revoked: [1, 9] },
  ],
])('flags make the request (%#)', async (command, line, fields) => {
  gpu.answer(command, () => ({}));
  expect(await run(line)).toMatchObject({ status: 0, stderr: '' });
  expect(gpu.requests.of(command)).toMatchObject([fields]);
});

test('bytes can come from a file', async () => {
  const token = Buffer.alloc(3000, 7);
  writeFileSync(join(folder, 'token'), token);
  gpu.answer(nsm.provideToken, () => ({}));
  await run(['diag', 'ProvideToken', '-t', `@${join(folder, 'token')}`]);
  expect(gpu.requests.of(nsm.provideToken)).toMatchObject([{ token }]);
});

test('a paged command is read to its end, into JSON or a file', async () => {
  gpu.answer(nsm.getDebugInfo, ({ handle }) => ({
    nextHandle: (handle + 1) % 3,
    data: Buffer.of(handle),
  }));
  const line = 'diag GetNetworkDeviceDebugInfo -t 3';
  expect((await run(line)).json).toMatchObject({ 'Next Record Handle': 1 });
  const { pages } = (await run(`${line} --decoded`)).json;
  expect(pages.map(({ data }) => data)).toEqual(['00', '01', '02']);
  await run([...line.split(' '), '--output', join(folder, 'dump')]);
  expect(readFileSync(join(folder, 'dump'))).toEqual(Buffer.of(0, 1, 2));
});
