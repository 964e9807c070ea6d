import { setTimeout as delay } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import * as nsm from '../../../src/nsm/commands';
import { daemonForTest, faults, modelled, startDaemon } from '../../support/daemon';
import { sensor, valueOf } from '../../support/records';
import { runTool } from '../../support/tools';

const tool = (daemon, ...args) => runTool(daemon.bus.env, 'nsmtool', ...args);

/** By subject: the broken link with its problem and advice, or `ok`. */
async function diagnose(daemon) {
  const { stdout } = await tool(
    daemon,
    'doctor',
    '--json',
    '--transport',
    daemon.simulator.transport,
  );
  return Object.fromEntries(
    JSON.parse(stdout).findings.map(({ subject, verdict, link, problem, advice, run }) => [
      subject,
      link ? `${link}: ${problem} -> ${advice} ${run ?? ''}` : verdict,
    ]),
  );
}

describe('a board with a fault on each device', () => {
  let daemon, findings;
  beforeAll(async () => {
    const devices = [0, 1, 2, 3, 4, 5, 6].map((instance) => modelled('GPU', instance));
    devices[0].answer(nsm.getPower, { watts: 321 });
    devices[1].misbehave(faults.silent);
    devices[3].withdraw(nsm.getPower);
    devices[4].misbehave(faults.error(4), nsm.queryDeviceIdentification);
    devices[5].misbehave(faults.error(0x7f), nsm.getPower);
    devices[6].answer(nsm.getPower, { watts: 300 });
    devices[6].answer(nsm.getEnergy, () => ({
      energy: BigInt(Math.round(performance.now() * 300)),
    }));
    const records = [0, 3, 5, 6, 9].flatMap((n) => [
      sensor('NSM_Power', `Power${n}`, n),
      sensor('NSM_Energy', `Energy${n}`, n),
    ]);
    daemon = await startDaemon({ devices, records });
    const isMeasured = async () =>
      /^energy/.test((findings = await diagnose(daemon))['EID 36 (GPU 6)']);
    await vi.waitUntil(isMeasured, { timeout: 20_000 });
  });
  afterAll(() => daemon.stop());

  it.each([
    ['EID 30 (GPU 0)', /^ok$/],
    ['EID 31', /^ping: the device is silent.* Ping -m 31 --transport demux:/],
    ['EID 32 (GPU 2)', /^configuration: no configuration record.*STATIC:0:2/],
    ['EID 33 (GPU 3)', /^commands: unsupported.*GetCurrentPowerDraw/],
    ['EID 34', /^identity: .*not ready/],
    ['EID 35 (GPU 5)', /^freshness: .*GetCurrentPowerDraw.*0x7f/],
    ['EID 36 (GPU 6)', /times faster than power.*--energy-unit mJ/],
    ['records for STATIC:0:9', /^endpoint: no device matches the records Energy9, Power9/],
  ])('doctor on %s: %s', (subject, pattern) => expect(findings[subject]).toMatch(pattern));

  it('doctor and top fit 80 columns of ASCII', async () => {
    const [doctor, top] = await Promise.all([
      tool(daemon, 'doctor'),
      tool(daemon, 'top', '--once'),
    ]);
    expect([doctor.status, top.status]).toEqual([1, 0]);
    const prose = doctor.stdout.replace(/^ +nsmtool discovery .*\n/gm, '');
    expect(prose).toMatch(/7 problems. Start with EID 31.$/);
    expect(`${prose}\n${top.stdout}\n`).toMatch(/^([ -~]{0,79}\n)+$/);
    expect(top.stdout).toMatch(/^ 30 GPU 0 +online +- +321 /m);
  });

  it('top shows errors, and no reading where there is none', async () => {
    const rows = JSON.parse((await tool(daemon, 'top', '--json')).stdout);
    expect(rows[0]).toMatchObject({
      eid: 30,
      name: 'GPU 0',
      state: 'online',
      watts: 321,
      errors: 0,
    });
    expect(rows[0].requestsPerSecond).toBeGreaterThan(0);
    expect(rows[1].timeouts).toBeGreaterThan(0);
    expect(rows[5]).toMatchObject({ watts: null });
    expect(rows[5].errors).toBeGreaterThan(0);
  });

  it('log-level changes what the running daemon logs', async () => {
    expect(daemon.logs.filter(({ level }) => level === 20)).toEqual([]);
    expect((await tool(daemon, 'log-level', 'debug')).stdout).toBe('debug');
    await expect.poll(() => daemon.messages(/GetCurrentPowerDraw failed/)).not.toEqual([]);
    const call = daemon.client.call('/xyz/openbmc_project/NSM', '~NSM.Debug', 'SetLogLevel', 's', [
      'loud',
    ]);
    await expect(call).rejects.toThrow('must be one of');
  });
});

it('doctor finds all well, and then that the demux daemon is gone', async () => {
  const daemon = await daemonForTest({ records: [sensor('NSM_Temp', 'Chip')] });
  await expect.poll(valueOf(daemon, 'temperature/Chip')).toBeGreaterThan(0);
  expect(await tool(daemon, 'doctor')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('All is well'),
  });
  daemon.simulator.demux.stop();
  await expect
    .poll(async () => (await diagnose(daemon))[`transport ${daemon.simulator.transport}`])
    .toMatch(/no demux daemon/);
});

it('doctor finds a silent device that is not being polled', async () => {
  const records = [sensor('NSM_Temp', 'Chip', 0, { Priority: false })];
  const args = ['--rr-refresh-limit', 3_600_000, '--response-time-out', 500];
  const daemon = await daemonForTest({ records, args });
  await expect.poll(valueOf(daemon, 'temperature/Chip')).toBeGreaterThan(0);
  daemon.device(30).misbehave(faults.silent);
  expect((await diagnose(daemon))['EID 30 (GPU 0)']).toMatch(/^ping: the device is silent/);
});

it('doctor waits for the verdict on a device whose poll is timing out', async () => {
  const daemon = await daemonForTest({ records: [sensor('NSM_Temp', 'Chip')] });
  await expect.poll(valueOf(daemon, 'temperature/Chip')).toBeGreaterThan(0);
  daemon.device(30).misbehave(faults.silent);
  await delay(300);
  expect((await diagnose(daemon))['EID 30 (GPU 0)']).toMatch(/^ping: the device is silent/);
});

it.each([
  ['its devices', 8, /^FAIL +EID 30 \(GPU 0\), EID 31 /m],
  ['no endpoint', 0, /^FAIL +records for STATIC:0:0, .* and 4 more$/m],
])('doctor fits a dead transport with %s on one screen', async (_, count, pattern) => {
  const instances = [...Array(8).keys()];
  const daemon = await daemonForTest({
    devices: instances.slice(0, count).map((n) => modelled('GPU', n)),
    records: instances.map((n) => sensor('NSM_Temp', `Chip${n}`, n)),
  });
  await expect.poll(() => daemon.messages(/is GPU/)).toHaveLength(count);
  daemon.simulator.demux.stop();
  const { status, stdout } = await tool(
    daemon,
    'doctor',
    '--transport',
    daemon.simulator.transport,
  );
  expect(status).toBe(1);
  expect(stdout).toMatch(pattern);
  expect(stdout).toMatch(/problems. Start with transport demux:\S+$/);
  expect(stdout.split('\n').length).toBeLessThan(24);
});

it('doctor names a missing bus, daemon and endpoint', async () => {
  const daemon = await daemonForTest({ devices: [], launch: false });
  const env = { ...daemon.bus.env, DBUS_SYSTEM_BUS_ADDRESS: `${daemon.bus.address}.none` };
  expect((await runTool(env, 'nsmtool', 'doctor')).stdout).toMatch(/^FAIL +bus/);
  expect((await diagnose(daemon)).daemon).toMatch(/nsmd is not running/);
  await daemon.launch();
  expect((await diagnose(daemon)).endpoints).toMatch(/^endpoint: no endpoint/);
});
