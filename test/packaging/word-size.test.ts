// The daemon's main job, in what depends on the size of a word. scripts/check-arm runs it on ARM.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { getEnergy, getPortCounters, getPower, getTemperature } from '../../src/nsm/commands';
import { modelled, startDaemon } from '../support/daemon';
import { objectsOf, system } from '../support/objects';
import { sensor, valueOf } from '../support/records';
import { runTool } from '../support/tools';

const is32Bit = (process.env.NSMD_ARCH ?? process.arch) === 'arm';
const gpu = modelled('GPU');
const port = `${system}/GPU/Ports/Link_0`;
const records = [
  sensor('NSM_Temp', 'Temp'),
  sensor('NSM_Power', 'Power'),
  sensor('NSM_Energy', 'Energy'),
  { Type: 'NSM_NVLink', Name: 'Link', UUID: gpu.uuid, ParentObjPath: `${system}/GPU`, Count: 1 },
];
let daemon;

beforeAll(async () => {
  gpu.answer(getTemperature, { celsius: -12.25 });
  gpu.answer(getPower, { watts: 4_000_000.5 });
  gpu.answer(getEnergy, { energy: 2n ** 52n + 1n });
  gpu.answer(getPortCounters, { rxPackets: 2n ** 64n - 2n, rxData: 2n ** 40n + 5n });
  const args = ['--sensor-progress-counters-dump-count-threshold', 2];
  daemon = await startDaemon({ devices: [gpu], records, args });
});
afterAll(() => daemon.stop());

it('discovers a device, and publishes its readings', async () => {
  await expect.poll(valueOf(daemon, 'temperature/Temp')).toBe(-12.25);
  await expect.poll(valueOf(daemon, 'power/Power')).toBe(4_000_000.5);
  await expect.poll(valueOf(daemon, 'energy/Energy')).toBe(2 ** 52 + 1);
});

it('keeps all 64 bits of a counter', async () => {
  await objectsOf(daemon).shows(port, { RXPkts: 2n ** 64n - 2n });
});

it(`gives a size_t the type ${is32Bit ? 'u' : 't'}`, async () => {
  await expect
    .poll(() => daemon.client.property(port, '~Metrics.PortMetricsOem2', 'RXBytes'))
    .toEqual(is32Bit ? { type: 'u', value: 5 } : { type: 't', value: 2 ** 40 + 5 });
});

it('passes its counters in a memfd, with 64-bit times', async () => {
  await expect.poll(() => gpu.requests.count(getPower)).toBeGreaterThan(4);
  const { stdout } = await runTool(daemon.bus.env, 'nsmProgressCountersReader', 'polling');
  const rows = stdout.match(/^\d+,.*/gm).map((row) => row.split(','));
  expect(Math.abs(Date.parse(rows.at(-1)[1]) - Date.now())).toBeLessThan(120_000);
  expect(rows.some((row) => Number(row[2]) > 0)).toBe(true);
});
