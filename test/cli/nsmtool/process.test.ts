// bin/nsmtool itself, among other clients of one demux socket.
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { transportsFor } from '../../../src/cli/device';
import { claimIds } from '../../../src/cli/id-share';
import { getTemperature } from '../../../src/nsm/commands';
import { startBus } from '../../support/bus';
import { daemonForTest } from '../../support/daemon';
import { sensor, valueOf } from '../../support/records';
import { startMctpControl } from '../../support/services';
import { modelled, startSimulator } from '../../support/simulator';
import { runTool } from '../../support/tools';

const gpu = modelled('GPU');
const simulator = startSimulator([gpu]);
afterAll(() => simulator.stop());

const nsmtool = (line, env = process.env) => runTool(env, 'nsmtool', ...line.split(' '));

test('it prints its version, and exits with the status of a failure', async () => {
  expect((await nsmtool('--version')).stdout).toMatch(/^\d+\.\d+\.\d+$/);
  const { status, stderr } = await nsmtool(`discovery Ping --transport ${simulator.transport}-not`);
  expect([status, stderr]).toEqual([3, expect.stringContaining('cannot reach EID 30')]);
});

test("without --transport, the endpoint's D-Bus object names the socket", async () => {
  const bus = await startBus();
  onTestFinished(() => bus.stop());
  await startMctpControl(bus, { endpoints: [{ eid: 30, socket: simulator.demux.name.slice(1) }] });
  expect(await nsmtool('discovery Ping --timeout 20000', bus.env)).toEqual({
    status: 0,
    stdout: '{\n    "Completion Code": 0\n}',
    stderr: '',
  });
});

test('a bus that hangs is given up after 2 s', async () => {
  const bus = await startBus();
  process.kill(bus.pid, 'SIGSTOP');
  vi.stubEnv('DBUS_SYSTEM_BUS_ADDRESS', bus.address);
  onTestFinished(() => (vi.unstubAllEnvs(), process.kill(bus.pid, 'SIGCONT'), bus.stop()));
  const [fallbacks, ...outcomes] = await Promise.all([
    transportsFor(30),
    ...['mctp list', 'top', 'doctor'].map((line) => nsmtool(line, bus.env)),
  ]);
  expect(fallbacks.map(({ name }) => name)).toEqual(['demux', 'kernel']);
  for (const { status, stdout, stderr } of outcomes) {
    expect(status).not.toBe(0);
    expect(stdout + stderr).toMatch(/D-Bus.*no\s+answer\s+within\s+2\s+s/s);
  }
});

test("it and a polling nsmd never take each other's replies", async () => {
  const shared = modelled('GPU');
  shared.answer(getTemperature, ({ sensorId }) => ({ celsius: sensorId }));
  shared.latency = 5;
  const daemon = await daemonForTest({
    devices: [shared],
    records: [sensor('NSM_Temp', 'Temp', 0, { SensorId: 99 })],
    args: ['--sensor-polling-time', 10],
  });
  await expect.poll(valueOf(daemon, 'temperature/Temp')).toBe(99);
  const signals = await daemon.client.recordSignals('PropertiesChanged');
  const flags = `-v --timeout 20000 --transport ${daemon.simulator.transport}`;
  shared.requests.clear();
  const outcomes = await Promise.all(
    [1, 2, 3, 4, 5].map((id) => nsmtool(`telemetry GetTemperature -s ${id} ${flags}`)),
  );

  expect(shared.requests.of(getTemperature).map(({ sensorId }) => sensorId)).toContain(99);
  expect(await valueOf(daemon, 'temperature/Temp')()).toBe(99);
  expect(signals.filter(({ path }) => path.endsWith('/Temp'))).toEqual([]);
  for (const [index, { stdout }] of outcomes.entries()) {
    expect(stdout).toContain(`"Temperature Reading": ${index + 1}.0`);
    expect(stdout.match(/Rx:/g)).toHaveLength(1);
  }
});

test('tools that run at once have different instance ids, and a fifth waits', async () => {
  const claim = () => claimIds(simulator.transport, 0x7e, 31);
  const shares = await Promise.all([claim(), claim(), claim(), claim()]);
  expect(shares.map(({ ids }) => ids.first).sort()).toEqual([0, 2, 4, 6]);
  const fifth = claim();
  shares[2].release();
  expect((await fifth).ids).toEqual(shares[2].ids);
  for (const share of [...shares, await fifth]) share.release();
});
