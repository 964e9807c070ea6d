import { afterAll, describe, expect, test, vi } from 'vitest';
import { run } from './run';
import { SimulatedDevice } from '../../../src/sim/device';
import { replay } from '../../../src/sim/replay';
import { systemClock } from '../../../src/system/clock';
import { hasReference, referenceJson, referenceLines } from '../../support/reference';
import { startSimulator } from '../../support/simulator';

const bytesOf = (hex) => Buffer.from(hex, 'hex');
const success = { 'Completion Code': 0 };

/** Where NVIDIA's output is wrong, as docs/compatibility.md says. */
const corrections = {
  'GetInventoryInformation -p 10': (json) => {
    json['Inventory Information'].Data = '1e000000-0000-0000-0000-000000000000';
  },
  'QueryAvailableAndClearableScalarGroup -d 0 -g 4': (json) => {
    json.clearableSource.splice(2, 0, 'NaksSentCount');
  },
};

/** Where NVIDIA's tool does not wait. Read from the bytes of the recorded events. */
const results = {
  GetMigModes: { MigModeEnabled: false },
  SetMigModes: {},
  GetEccMode: { ECCModeEnabled: false, PendingECCState: false },
  SetEccMode: {},
  GetMemoryCapacityUtil: { UsedMemory: 0x1f778, ReservedMemory: 0x23ca5f },
  GetCurrentUtilization: { 'GPU Utilizatin': 0x24, 'Memory Utilizatin': 0x4b },
  GetViolationDuration: {
    SupportedCounter: 0xff,
    HwViolationDuration: 2e6,
    GlobalSwViolationDuration: 3e6,
    PowerViolationDuration: 4e6,
    ThermalViolationDuration: 5e6,
    Counter4: 6e6,
    Counter5: 7e6,
    Counter6: 8e6,
    Counter7: 9e6,
  },
};

describe.skipIf(!hasReference)("NVIDIA's nsmtool", () => {
  let behaviour;
  const devices = [30, 40, 50, 60].map(
    (eid) =>
      new SimulatedDevice(
        { eid, uuid: '', type: 'GPU', instance: 0 },
        (request) => behaviour(request),
        systemClock,
      ),
  );
  const simulator = hasReference && startSimulator(devices);
  vi.stubEnv('TZ', 'UTC');
  afterAll(() => simulator.stop());

  const runs = referenceLines('nsm/nsmtool-runs.jsonl').map((one) => [one.args.join(' '), one]);

  test.each(runs)('%s', async (_, { args, request, response, events, json }) => {
    behaviour = replay([
      { request: bytesOf(request), response: bytesOf(response), events: events?.map(bytesOf) },
    ]);
    const outcome = await run(args, simulator.transport);

    const sent = simulator
      .device(Number(args.at(-1)))
      .requests.all()
      .at(-1).body;
    sent[2] &= 0xe0;
    expect(sent.toString('hex')).toBe(request);

    const expected = events ? { ...success, ...results[args[1]] } : json;
    if (expected) {
      corrections[args.slice(1, -2).join(' ')]?.(expected);
      expect(outcome).toMatchObject({ status: 0, stderr: '' });
      // As text, since the order of the keys counts too.
      expect(JSON.stringify(outcome.json, null, 1)).toBe(JSON.stringify(expected, null, 1));
    } else {
      expect(outcome).toMatchObject({ status: 1, stdout: '' });
      expect(outcome.stderr).toContain(`completion code 0x${response.slice(12, 14)} (`);
    }
  });

  test('has no subcommand or flag that ours lacks', async () => {
    const lines = Object.entries<{ flags: string[] }[]>(referenceJson('nsm/nsmtool-options.json'));
    for (const [line, options] of lines.filter(([name]) => !name.startsWith('passthrough'))) {
      const { status, stdout: help } = await run(`${line} --help`);
      expect(status, line).toBe(0);
      for (const { flags } of options) expect(help, line).toContain(`  ${flags.join(', ')} `);
    }
  });
});
