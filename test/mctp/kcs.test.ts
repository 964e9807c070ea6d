// The test plays the host, byte by byte, against a real process with a fake raw KCS device.
import { expect, onTestFinished, test } from 'vitest';
import { createCodec, createKcsMachine } from '../../src/mctp/link/codec';
import { startProgram } from '../support/daemon';
import { Hardware } from './hardware';

const [idle, read, write, error] = [0, 1, 2, 3];
const [abort, writeStart, writeEnd, readNext] = [0x60, 0x61, 0x62, 0x68];

/** `put(byte, isCommand)` resolves to the state and the output that the BMC answers with. */
function hostOn(put) {
  const dummy = { state: write, output: 0 };
  return {
    put,
    /** Returns what was read, or the state in which the BMC ended it. */
    async exchange(frame) {
      expect(await put(writeStart, true)).toEqual(dummy);
      for (const byte of frame.subarray(0, -1)) expect(await put(byte)).toEqual(dummy);
      expect(await put(writeEnd, true)).toEqual(dummy);
      const answer = [];
      let step = await put(frame.at(-1));
      for (; step.state === read; step = await put(readNext)) answer.push(step.output);
      return step.state === idle ? Buffer.from(answer) : step.state;
    },
    /** Returns the error code. */
    async abort() {
      expect(await put(abort, true)).toEqual(dummy);
      const { state, output } = await put(0);
      expect([state, await put(readNext)]).toEqual([read, { state: idle, output: 0 }]);
      return output;
    },
  };
}

async function startBmc() {
  const hardware = new Hardware();
  let state, onOutput;
  const device = hardware.node('/dev/raw-kcs3', ([offset, byte]) => {
    if (offset === 1) state = byte >> 6;
    else onOutput({ state, output: byte });
  });
  const args = ['-d', 'GPU', '-e', 8, '--transport', 'kcs:/dev/raw-kcs3'];
  const bmc = startProgram('nsmMockupResponder', args, { PATH: process.env.PATH, ...hardware.env });
  onTestFinished(() => bmc.stop().then(() => {}));
  await expect.poll(() => device.clients.size).toBe(1);
  return hostOn((byte, isCommand) => {
    device.broadcast(Buffer.of(byte, isCommand ? 0x0a : 0x02));
    return new Promise((resolve) => (onOutput = resolve));
  });
}

test('the BMC side answers control and NSM requests, and recovers from errors', async () => {
  const host = await startBmc();
  const codec = createCodec('kcs', 64);
  const framesOf = (request) =>
    codec.encode(
      { peer: 0, source: 9, destination: 8, tag: 9, bytes: Buffer.from(request, 'hex') },
      0,
    );
  const ask = async (request) => {
    const answers = [];
    for (const frame of framesOf(request)) answers.push(await host.exchange(frame));
    const [{ bytes, ...envelope }] = codec.decode(Buffer.concat(answers), 0);
    expect(envelope).toEqual({ peer: 0, source: 8, destination: 9, tag: 1 });
    return bytes.toString('hex');
  };
  const [ping, pong] = ['7e10de8089000000', '7e10de008900000000000000'];

  expect(await ask('008002')).toBe('00000200080000');
  expect(await ask(ping)).toBe(pong);
  expect(await ask(ping + '00'.repeat(100))).toBe(pong);

  const [damaged] = framesOf(ping);
  damaged[9] ^= 1;
  expect(await host.exchange(damaged)).toBe(error);
  expect(await host.abort()).toBe(0xff);
  expect(await ask(ping)).toBe(pong);

  // Nobody answers this type, and the host is not left waiting for ever.
  expect(await host.exchange(framesOf('05')[0])).toBe(error);
  expect(await ask(ping)).toBe(pong);
});

const command = (code) => [code, true];
const data = (byte = 1) => [byte, false];
const wholeWrite = [command(writeStart), data(), command(writeEnd), data()];

test.each([
  ['an abort in the middle of a write', [command(writeStart), data()], write, 1],
  ['an abort in the middle of a read', [...wholeWrite, data(readNext)], read, 1],
  ['an unknown command', [command(0x63)], error, 2],
  ['byte 1001', [command(writeStart), ...Array(1001).fill(data())], error, 6],
  ['an end before any data', [command(writeStart), command(writeEnd)], error, 1],
  ['data before a start', [data()], error, 1],
  ['other data while reading', [...wholeWrite, data(0x69)], error, 1],
])('the state machine recovers from %s', async (_, inputs, state, code) => {
  const machine = createKcsMachine();
  const host = hostOn((byte, isCommand) => {
    const step = isCommand ? machine.command(byte) : machine.data(byte);
    return step.frame ? machine.answer(step.frame) : step;
  });
  expect(inputs.map((input) => host.put(...input)).at(-1).state).toBe(state);
  expect(await host.abort()).toBe(code);
  expect(machine.answer(Buffer.of(1))).toBeUndefined();
  const frame = Buffer.of(abort, writeStart, writeEnd, readNext);
  expect(await host.exchange(frame)).toEqual(frame);
});
