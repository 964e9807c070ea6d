import { resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import * as library from '../../src/library';
import { runTool } from '../support/tools';

const { commands, faults, simulate, withDevice } = library;

it('runs the example against the built bundle', async () => {
  const example = resolve(__dirname, '../../examples/power-cap.mjs');
  expect(await runTool(process.env, process.execPath, example)).toEqual({
    status: 0,
    stderr: '',
    stdout: [
      'The cap is 500 W.',
      '5000 W: completion code 0x02 (invalid data), reason 0x00 (none)',
      'The cap is 500 W.',
    ].join('\n'),
  });
});

it('encodes a request, and decodes its response', () => {
  const request = library.encodeRequest(commands.getTemperature, { sensorId: 1 });
  expect(request.toString('hex')).toBe('10de808903000101');
  const response = Buffer.from('10de008903000000000400802a0000', 'hex');
  expect(library.decodeResponse(commands.getTemperature, response)).toEqual({ celsius: 42.5 });
});

it('tells a silent device from a link that is down', async () => {
  const board = simulate({ GPU: 1 });
  onTestFinished(board.stop);
  const address = { eid: 30, transport: board.transport, timeout: 50 };
  const ping = () => withDevice(address, (gpu) => gpu.call(commands.ping, {}));
  board.device(30).misbehave(faults.silent);
  await expect(ping()).rejects.toThrow(library.TimeoutError);
  board.stop();
  await expect(ping()).rejects.toThrow(library.TransportError);
});

it('names a bad argument', async () => {
  const use = async () => {};
  expect(() => simulate({ GPU: 81 })).toThrow('GPU must be an integer from 0 to 80, not 81');
  expect(() => simulate({ gpus: 1 })).toThrow('no kind of device is called gpus');
  await expect(withDevice({ eid: 256 }, use)).rejects.toThrow('eid must be');
  await expect(withDevice({ eid: 30, timeout: NaN }, use)).rejects.toThrow('timeout must be');
  await expect(withDevice({ eid: 30, transport: 'usb' }, use)).rejects.toThrow('unknown transport');
});
