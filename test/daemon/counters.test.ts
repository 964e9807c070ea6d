import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { getEnergy, getPower, ping } from '../../src/nsm/commands';
import { daemonForTest, faults } from '../support/daemon';
import { sensor, valueOf } from '../support/records';
import { rig } from '../support/rig';
import { canRun, runTool } from '../support/tools';

const python = '/usr/bin/python3';
const root = '/xyz/openbmc_project/progress_counters';
const requestColumns = 'Priority GPM LongRunning Static RoundRobin PostPatch Error Timeout'.split(
  ' ',
);
const records = [sensor('NSM_Power', 'Power'), sensor('NSM_Energy', 'Energy')];

async function read(daemon, path) {
  const script = resolve(__dirname, '../support/counters.py');
  const { stdout, stderr } = await runTool(daemon.bus.env, python, script, `${root}/${path}`);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe.skipIf(!canRun(python, '-c', 'import dbus'))('a Python client', () => {
  it('reads rows whose sums are the requests that the device saw', async () => {
    const args = ['--sensor-progress-counters-dump-count-threshold', 5, '--response-time-out', 500];
    const daemon = await daemonForTest({ records, args });
    const gpu = daemon.device(30);
    await expect.poll(valueOf(daemon, 'power/Power')).toBeGreaterThan(0);
    gpu.misbehave(faults.times(3, faults.error(1)), getPower);
    gpu.misbehave(faults.times(1, faults.silent), getEnergy);
    const sent = gpu.requests.count(getPower);
    await expect.poll(() => gpu.requests.count(getPower)).toBeGreaterThan(sent + 5);
    await daemon.control.stop();
    await expect.poll(valueOf(daemon, 'power/Power')).toBeNaN();

    const { rows, file, damaged, secondSize } = await read(daemon, 'polling/30');
    const sum = (...names) =>
      names.flatMap((n) => rows.map((row) => row[n])).reduce((a, b) => a + b);
    expect(sum(...requestColumns)).toBe(gpu.requests.count());
    expect(sum('Error')).toBeGreaterThanOrEqual(3);
    expect(sum('Timeout')).toBeGreaterThanOrEqual(1);
    expect(rows.map(({ key }) => key)).toEqual([...rows.keys()]);
    expect(file).toContain('memfd:');
    expect({ damaged, secondSize }).toEqual({ damaged: false, secondSize: rows.length * 52 });

    const discovery = (await read(daemon, 'discovery/30')).rows;
    expect(discovery[0]).toMatchObject({ InterfaceAdded_Signal: 1, InterfaceRemoved_Signal: -1 });
    expect(discovery.at(-1)).toMatchObject({ InterfaceRemoved_Signal: 1, Online_ping_RC: -1 });
  });
});

it('prints the rows that have not rotated out as CSV, oldest first', async () => {
  const args = ['--sensor-progress-counters-dump-count-threshold', 2];
  const daemon = await daemonForTest({
    records,
    args: [...args, '--sensor-progress-counters-memfd-size', 160],
  });
  await expect.poll(() => daemon.device(30).requests.count()).toBeGreaterThan(14);
  const reader = (name) => runTool(daemon.bus.env, 'nsmProgressCountersReader', name);
  const [title, description, head, ...rest] = (await reader('polling')).stdout.split('\n');
  expect(title).toBe('====== Dump data (3 entries, 10 counters) for path (.../polling/30) ======');
  expect(description).toBe('Description: Polling Progress Counters for device EID=30');
  expect(head).toMatch(/^DumpIteration,Timestamp,Priority,GPM,.*,Timeout$/);
  const keys = rest.slice(0, 3).map((line) => parseInt(line));
  expect(keys[0]).toBeGreaterThan(2);
  expect(keys).toEqual([keys[0], keys[0] + 1, keys[0] + 2]);
  expect(Math.abs(Date.parse(rest[2].split(',')[1]) - Date.now())).toBeLessThan(60_000);
  expect(await reader(3)).toMatchObject({ status: 1, stderr: expect.stringContaining('"3"') });
});

it('counts each request once, by how it ended', async () => {
  const { clock, gpu, watch, slot, fleet } = rig();
  watch(getPower, { sensorId: 0, averagingInterval: 0 }, 'priority');
  await clock.advance(1000);
  await slot().call(ping, {});
  gpu.misbehave(faults.times(1, faults.error(1)), ping);
  await expect(slot().call(ping, {})).rejects.toThrow();
  gpu.misbehave(faults.times(1, faults.silent), getPower);
  await clock.advance(5000);
  const [priority, , , once, , late, writes, , errors, timeouts] =
    fleet.counters.get(30).polling.table.row;
  expect({ late, writes, errors, timeouts }).toEqual({
    late: 1,
    writes: 1,
    errors: 1,
    timeouts: 1,
  });
  expect(priority).toBe(gpu.requests.count(getPower) - 1);
  expect(priority + once + 3).toBe(gpu.requests.count());
});
