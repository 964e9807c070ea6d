import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import * as nsm from '../../src/nsm/commands';
import { configDirectory } from '../support/config';
import { faults, modelled, startDaemon, startProgram } from '../support/daemon';
import { objectsOf, system } from '../support/objects';
import { hasReference, referenceJson } from '../support/reference';

const adapter = `${system}/NIC`;

describe('nsmtool passthrough', () => {
  let daemon, device, read, shows;
  const run = async (...args) => {
    const { output, lines, exited } = startProgram(
      'nsmtool',
      ['passthrough', ...args],
      daemon.bus.env,
    );
    return { status: await exited, output, errors: lines.join('\n') };
  };
  const send = (type, instance, file) =>
    run('sendNSMCommand', '-t', type, '-i', instance, '-m', 3, '-c', 0, '-f', file);
  const readTemperature = async (instance = 0) => {
    const { output } = await send(
      'PCIeBridge',
      instance,
      `${configDirectory({ data: Buffer.of(2) })}/data`,
    );
    return ['--object_path', /^ObjectPath = (.*)/.exec(output[0])[1]];
  };

  beforeAll(async () => {
    device = modelled('PCIeBridge');
    device.answer(nsm.getTemperature, ({ sensorId }) => ({ celsius: 40 + sensorId }));
    const records = [
      { Type: 'NSM_NetworkAdapter', Name: 'NIC', UUID: 'STATIC:2:0', InventoryObjPath: system },
    ];
    daemon = await startDaemon({ devices: [device], records });
    ({ read, shows } = objectsOf(daemon));
    await vi.waitUntil(
      async () => (await read(`${adapter}/ErrorInjection/PCIeErrors`))?.Supported,
      { timeout: 30_000 },
    );
  });
  afterEach(() => device.behave());
  afterAll(() => daemon.stop());

  it('sends a command, and later runs fetch its status and its response', async () => {
    device.misbehave(faults.slow(500), nsm.getTemperature);
    const object = await readTemperature();
    const success = { status: 0, output: ['com.nvidia.Async.Status.AsyncOperationStatus.Success'] };
    expect(await run('waitCommandStatusComplete', ...object)).toMatchObject(success);
    expect(await run('getCommandStatus', ...object)).toMatchObject(success);
    expect((await run('getNSMResponse', ...object)).output).toEqual([
      'Completion Code: 0',
      'Reason Code: 0',
      'Response Data (Hex): 00 00 04 00 00 2A 00 00',
    ]);
  });

  it('exits with 1 for a refusal or an absent device, and with 2 for a bad flag', async () => {
    device.misbehave(faults.error(4, 0x103), nsm.getTemperature);
    const refused = await run('getNSMResponse', ...(await readTemperature()));
    expect([refused.status, ...refused.output.slice(0, 2)]).toEqual([
      1,
      'Completion Code: 4',
      'Reason Code: 259',
    ]);
    const absent = await run('waitCommandStatusComplete', ...(await readTemperature(7)));
    expect(absent).toMatchObject({ status: 1, errors: 'nsmtool: the status is InvalidArgument' });
    const wrong = await Promise.all([
      send('Toaster', 0, '/dev/null'),
      send('GPU', 0, '/dev/zero'),
      run('getCommandStatus', '--object_path', 'x'),
    ]);
    expect(wrong.map(({ status }) => status)).toEqual([2, 2, 2]);
  });

  it('prints the pieces that were fetched last, as text that a terminal does not obey', async () => {
    expect((await run('getLogInfoFromFD', '-o', adapter)).output).toContain('No data to print.');
    device.answer(nsm.getDebugInfo, {
      nextHandle: 6,
      data: Buffer.from('0123456789abcdef\x1b[2J'),
    });
    await daemon.client.call(adapter, 'com.nvidia.Dump.DebugInfo', 'GetDebugInfo', 'st', [
      'DeviceDump',
      5n,
    ]);
    await daemon.client.call(adapter, 'com.nvidia.Dump.LogInfo', 'GetLogInfo', 't', [0n]);
    await shows(adapter, { Status: 'Success' }, 'com.nvidia.Dump.LogInfo');
    expect((await run('getDebugInfoFromFD', '-o', adapter)).output).toEqual([
      '[Status] = com.nvidia.Dump.DebugInfo.OperationStatus.Success',
      '[Next record handle] = 6',
      '[Record handle] = 5',
      '[Fd data] = ',
      '00000000  30 31 32 33 34 35 36 37  38 39 61 62 63 64 65 66  |0123456789abcdef|',
      '00000010  1b 5b 32 4a                                       |.[2J            |',
      '',
    ]);
    expect((await run('getLogInfoFromFD', '-o', adapter)).output).toContain('[Length] = 16');
  });

  it.each([
    ['callEraseTraceDbusAPI', nsm.eraseTrace],
    ['callEraseDebugInfoDbusAPI', nsm.eraseDebugInfo],
  ])('%s erases', async (subcommand, command) => {
    expect((await run(subcommand, '-o', adapter)).output).toEqual([
      '[Operation Status] = com.nvidia.Dump.Erase.OperationStatus.Success',
      '[Erase Status] = com.nvidia.Dump.Erase.EraseStatus.DataErased',
    ]);
    expect(device.requests.count(command)).toBe(1);
  });

  it.skipIf(!hasReference)("has every subcommand and flag of NVIDIA's", async () => {
    const recorded = Object.entries(referenceJson('nsm/nsmtool-options.json')).filter(([name]) =>
      name.startsWith('passthrough '),
    );
    expect(recorded).toHaveLength(8);
    const check = async ([name, options]) => {
      const { output } = await run(name.split(' ')[1], '--help');
      for (const { flags } of options) expect(output.join('\n')).toContain(flags.join(', '));
    };
    await Promise.all(recorded.map(check));
  });
});
