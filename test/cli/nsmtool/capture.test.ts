import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Conversation } from '../../../src/cli/nsmtool/status/explain';
import { Recorder } from '../../../src/daemon/recorder';
import { readCapture, writeCapture } from '../../../src/mctp/pcap';
import * as nsm from '../../../src/nsm/commands';
import { encodeRequest, encodeResponse, encodeResult } from '../../../src/nsm/message';
import { FakeClock } from '../../support/clock';
import { daemonForTest, faults, modelled, startDaemon, startProgram } from '../../support/daemon';
import { sensor, valueOf } from '../../support/records';
import { canRun, runTool } from '../../support/tools';

const tool = (...args) => runTool(process.env, 'nsmtool', ...args);

describe('a capture whose ring has turned over', () => {
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-capture-'));
  const file = join(folder, 'fault.pcap');
  const records = [sensor('NSM_Temp', 'Chip'), sensor('NSM_Power', 'Power')];
  beforeAll(async () => {
    const gpu = modelled();
    gpu.answer(nsm.getTemperature, { celsius: 61.5 });
    gpu.misbehave(faults.error(0x7f, 5), nsm.getPower);
    const args = ['--flight-recorder-size', 4096, '--sensor-polling-time', 10];
    const daemon = await startDaemon({ devices: [gpu], records, args });
    await vi.waitUntil(() => gpu.requests.count() > 120, { timeout: 20_000 });
    await runTool(daemon.bus.env, 'nsmtool', 'capture', file);
    await daemon.stop();
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('is decoded', async () => {
    const { stdout } = await tool('decode', file);
    expect(stdout).toContain('EID 30 Rx GetTemperatureReading response { "celsius": 61.5 }');
    expect(stdout).toMatch(/GetCurrentPowerDraw response \(refused: completion code 0x7f/);
    expect(stdout).toMatch(/QueryDeviceIdentification response .* \(recalled\)/);
  });

  it.skipIf(!canRun('tshark', '-v'))('is opened by tshark', async () => {
    const line = `tshark -r ${file} -T fields -e sll.hatype -e sll.ltype`;
    const { status, stdout } = await runTool(process.env, '/bin/sh', '-c', line);
    expect(status).toBe(0);
    expect(new Set(stdout.split('\n'))).toEqual(new Set(['290\t0x00fa']));
  });

  it('brings the fault back when it is replayed', async () => {
    const transport = `demux:nsmd-test-${randomUUID()}`;
    const daemon = await daemonForTest({
      devices: [],
      records,
      args: ['--transport', transport, '--eid', 30],
    });
    const args = ['--replay', file, '--transport', transport, '--no-dbus'];
    const mock = startProgram('nsmMockupResponder', args, daemon.bus.env);
    onTestFinished(async () => void (await mock.stop()));
    await expect.poll(valueOf(daemon, 'temperature/Chip')).toBe(61.5);
    await expect.poll(() => daemon.messages(/0x7f.*GetCurrentPowerDraw/)).toHaveLength(1);
  });
});

it('decodes hex, with a response in the form that its request asks for', async () => {
  const { all } = nsm.getTemperature.of;
  const request = encodeRequest(all, {});
  const response = encodeResponse(all, request, { values: new Map([[1, { celsius: 40 }]]) });
  const { stdout } = await tool('decode', `${request.toString('hex')},`, response.toString('hex'));
  expect(stdout).toContain('response { "values": { "1": { "celsius": 40 } } }');
  expect((await tool('decode', '10', 'dx')).status).toBe(2);
});

it('records no token, whichever way it travels', () => {
  const token = Buffer.from('~'.repeat(40));
  const query = encodeRequest(nsm.queryToken, {});
  const response = encodeResponse(nsm.queryToken, query, { tlv: token });
  const unknown = Buffer.from([0x10, 0xde, 0x80, 0x89, 9, 9, 40, ...token]);
  const provide = encodeRequest(nsm.provideToken, { token });
  const messages = [provide, response, encodeResult(response), unknown];
  const recorder = new Recorder(4096, new FakeClock());
  for (const message of messages) recorder.tap('tx', 30, message);
  expect(recorder.messages().map(({ size }) => size)).toEqual(messages.map(({ length }) => length));
  expect(recorder.messages().filter(({ body }) => body.includes('~'))).toEqual([]);
});

it('reads back what it wrote, and explains any bytes', () => {
  const start = fc
    .tuple(fc.nat(255), fc.nat(6))
    .map(([flags, type]) => [0x10, 0xde, flags, 0x89, type]);
  const bodies = fc.array(
    fc.tuple(start, fc.uint8Array({ maxLength: 40 })).map(([a, b]) => Buffer.from([...a, ...b])),
  );
  const common = {
    time: 1500.25,
    direction: 'rx',
    eid: 30,
    localEid: 8,
    tag: 3,
    messageType: 0x7e,
    recalled: true,
  };
  const property = fc.property(bodies, (all) => {
    const messages = all.map((body) => ({ ...common, body, size: body.length }));
    const file = writeCapture(messages);
    expect(readCapture(file)).toEqual(messages);
    expect(() => readCapture(file.subarray(0, -1))).toThrow(/not a pcap|ends in the middle/);
    const conversation = new Conversation();
    for (const body of all) expect(conversation.explain(body).kind).toBeDefined();
  });
  fc.assert(property, { seed: 1 });
});
