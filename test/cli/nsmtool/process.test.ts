// bin/nsmtool itself, among other clients of one demux socket.
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { claimIds } from '../../../src/cli/id-share';
import { daemonIds } from '../../../src/mctp/instance-ids';
import { openTransport } from '../../../src/mctp/open';
import { Requester } from '../../../src/mctp/requester';
import { NsmClient } from '../../../src/nsm/client';
import { getTemperature } from '../../../src/nsm/commands';
import { nsmProtocol } from '../../../src/nsm/message';
import { systemClock as clock } from '../../../src/system/clock';
import { startBus } from '../../support/bus';
import { startMctpControl } from '../../support/services';
import { modelled, startSimulator } from '../../support/simulator';

const gpu = modelled('GPU');
const simulator = startSimulator([gpu]);
afterAll(() => simulator.stop());

gpu.answer(getTemperature, ({ sensorId }) => ({ celsius: sensorId }));

const nsmtool = (line, env = {}) =>
  new Promise<{ status; stdout; stderr }>((done) => {
    const program = resolve(__dirname, '../../../bin/nsmtool');
    execFile(
      program,
      line.split(' '),
      { env: { ...process.env, ...env } },
      (error, stdout, stderr) => done({ status: error?.code ?? 0, stdout, stderr }),
    );
  });

test('it prints its version, and exits with the status of a failure', async () => {
  expect((await nsmtool('--version')).stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
  const { status, stderr } = await nsmtool(`discovery Ping --transport ${simulator.transport}-not`);
  expect([status, stderr]).toEqual([3, expect.stringContaining('cannot reach EID 30')]);
});

test("without --transport, the endpoint's D-Bus object names the socket", async () => {
  const bus = await startBus();
  onTestFinished(() => bus.stop());
  await startMctpControl(bus, { endpoints: [{ eid: 30, socket: simulator.demux.name.slice(1) }] });
  const env = { DBUS_SYSTEM_BUS_ADDRESS: bus.address };
  expect(await nsmtool('discovery Ping --timeout 20000', env)).toEqual({
    status: 0,
    stdout: '{\n    "Completion Code": 0\n}\n',
    stderr: '',
  });
});

test("it and a client with the daemon's ids never take each other's replies", async () => {
  gpu.latency = 5;
  const transport = openTransport(simulator.transport, { clock, role: 'daemon' });
  const requester = new Requester(transport, nsmProtocol, { clock, ids: daemonIds });
  const poller = new NsmClient(requester.peer(30), { response: 20_000, longRunning: 20_000 });
  const polled = new Set();
  let outcomes;
  const flags = `-v --timeout 20000 --transport ${simulator.transport}`;
  void Promise.all(
    [1, 2, 3, 4, 5].map((id) => nsmtool(`telemetry GetTemperature -s ${id} ${flags}`)),
  ).then((all) => (outcomes = all));
  while (!outcomes) polled.add((await poller.call(getTemperature, { sensorId: 99 })).celsius);
  requester.close();
  transport.close();

  expect(polled).toEqual(new Set([99]));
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
