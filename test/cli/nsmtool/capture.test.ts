import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Conversation } from '../../../src/cli/nsmtool/status/explain';
import { Recorder } from '../../../src/daemon/recorder';
import { readCapture, writeCapture } from '../../../src/mctp/pcap';
import * as nsm from '../../../src/nsm/commands';
import { encodeRequest, encodeResponse, encodeResult } from '../../../src/nsm/message';
import { devicesInCapture } from '../../../src/sim/capture';
import { replay } from '../../../src/sim/replay';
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

  it('is decoded as far as it goes when it was cut short', async () => {
    const cut = join(folder, 'cut.pcap');
    writeFileSync(cut, readFileSync(file).subarray(0, -1));
    expect(await tool('decode', cut)).toEqual({
      status: 1,
      stdout: expect.stringContaining('"celsius": 61.5'),
      stderr: expect.stringMatching(/the rest of .* ends in the middle of packet \d+/),
    });
  });

  it('says that it holds nothing of another device', async () => {
    const { status, stderr } = await tool('decode', file, '-m', 99);
    expect([status, stderr]).toEqual([1, expect.stringContaining('no MCTP message of EID 99')]);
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

it.each([
  '10 de 80 89 03 00 01 02',
  '0x10,0xde,0x80,0x89,3,0,1,2',
  '7e:10:de:80:89:03:00:01:02',
  'EID: 1e, TAG: 0b, Tx: 10 de 80 89 03 00 01 02\nnsmtool: Rx: 10 de 00 89 03 00 05 00 00',
])('decodes %j', async (text) => {
  const { status, stdout } = await tool('decode', text);
  const lines = stdout.split('\n');
  expect([status, lines[0]]).toEqual([0, 'GetTemperatureReading request { "sensorId": 2 }']);
  expect(lines).toHaveLength(text.split('\n').length);
});

it('gives status 4 for hex that fits no layout', async () => {
  expect((await tool('decode', '10de008903000000000400')).status).toBe(4);
});

// Written byte by byte from docs/troubleshooting.md. Every release has to open it.
const stored = `
  d4c3b2a1 02000400 00000000 00000000 00000400 71000000
  01000000 00000000 1c000000 1c000000  0004 0122 0008 726563616c6c6564 00fa  011e08cb7e 10de8889000000
  02000000 00000000 1d000000 1d000000  0004 0122 0000 0000000000000000 00fa  011e08cb7e 10de898903000100
  02000000 e8030000 24000000 24000000  0000 0122 0000 0000000000000000 00fa  01081ec37e 10de098903000000000400 00400000
  03000000 00000000 1c000000 1d000000  0004 0122 0000 0000000000000000 00fa  011e08cb7e 10de8a89060201
  03000000 e8030000 1c000000 21000000  0000 0122 0000 0000000000000000 00fa  01081ec37e 10de0a89060200`;
const storedBytes = Buffer.from(stored.replace(/\s/g, ''), 'hex');

it('opens a capture of the first release', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-capture-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'old.pcap'), storedBytes);
  expect((await tool('decode', join(folder, 'old.pcap'))).stdout.split('\n')).toEqual([
    '00:00:01.000 EID 30 Tx Ping request (recalled) (no reply)',
    '00:00:02.000 EID 30 Tx GetTemperatureReading request { "sensorId": 0 }',
    '00:00:02.001 EID 30 Rx GetTemperatureReading response { "celsius": 64 }',
    '00:00:03.000 EID 30 Tx IrreversibleConfig request 10 de 8a 89 06 02 01 (1 byte left out)',
    '00:00:03.001 EID 30 Rx IrreversibleConfig response 10 de 0a 89 06 02 00 (5 bytes left out)',
  ]);
});

it('replays what was left out as zeros, and not as a refusal', () => {
  const [{ exchanges }] = devicesInCapture(readCapture(storedBytes));
  const [reply] = replay(exchanges)(Buffer.from('10de818906020100', 'hex'));
  expect(reply.toString('hex')).toBe('10de01890602000000000000');
  const boastful = readCapture(storedBytes).map((message) => ({ ...message, size: 2 ** 31 }));
  expect(() => devicesInCapture(boastful)).toThrow('claim more than 64 MiB');
});

it('keeps a token out of the capture and the debug log of a running daemon', async () => {
  const daemon = await daemonForTest({ records: [], args: ['--log-level', 'debug'] });
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-capture-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const run = (...args) => runTool(daemon.bus.env, 'nsmtool', ...args);
  const [token, file] = [join(folder, 'token'), join(folder, 'token.pcap')];
  writeFileSync(token, '~'.repeat(40));
  await expect.poll(() => daemon.messages(/is GPU 0/)).toHaveLength(1);
  await run(
    'passthrough',
    'sendNSMCommand',
    '-t',
    'GPU',
    '-i',
    0,
    '-m',
    4,
    '-c',
    0x55,
    '-f',
    token,
  );
  await expect.poll(() => daemon.device(30).requests.count(nsm.provideToken)).toBe(1);
  await run('capture', file);
  expect((await run('decode', file)).stdout).toMatch(/ProvideToken request .*44 bytes left out/);
  expect(readFileSync(file, 'latin1') + JSON.stringify(daemon.logs)).not.toMatch(/~~~|(7e ?){3}/i);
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
