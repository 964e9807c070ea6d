import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import * as nsm from '../../src/nsm/commands';
import { faults, modelled, startDaemon } from '../support/daemon';
import { openFiles, sendRaw } from '../support/descriptors';

describe('SendRequest', () => {
  let daemon, gpu;
  const temperature = [0, 1, false, 3, 0];
  const answered = (file) => ({ status: 'Success', value: 'dbus.Byte', file });

  beforeAll(async () => {
    gpu = modelled('GPU', 1);
    gpu.answer(nsm.getTemperature, ({ sensorId }) => ({ celsius: 40 + sensorId }));
    const args = ['--response-time-out', 1000];
    daemon = await startDaemon({ devices: [modelled('GPU', 0), gpu], records: [], args });
    await vi.waitUntil(() => daemon.messages(/is GPU/).length === 2, { timeout: 30_000 });
  });
  afterEach(() => gpu.behave());
  afterAll(() => daemon.stop());

  it.each(['memfd', 'append'])(
    'replaces the data in a file (%s) with the response',
    async (kind) => {
      expect(await sendRaw(daemon, temperature, '02', kind)).toEqual(
        answered('0000000400002a0000'),
      );
    },
  );

  it('counts a refusal as Success, and leaves nothing of a longer request', async () => {
    gpu.misbehave(faults.error(4, 0x103), nsm.getTemperature);
    expect(await sendRaw(daemon, temperature, '00'.repeat(255))).toEqual(answered('040301'));
    expect(await sendRaw(daemon, [0, 1, false, 3, 0xfe])).toEqual(answered('050000'));
  });

  it.each([true, false])('awaits a long-running result, with the flag %s', async (flag) => {
    const { file } = await sendRaw(daemon, [0, 1, flag, 3, nsm.getMigMode.code]);
    expect(file).toMatch(/^00000001000[01]$/);
  });

  it('uses the long header for a command that has one', async () => {
    const token = Buffer.alloc(700, 7);
    expect(await sendRaw(daemon, [0, 1, false, 4, 0x55], token.toString('hex'))).toEqual(
      answered('0000000000'),
    );
    expect(gpu.requests.of(nsm.provideToken)).toMatchObject([{ token }]);
  });

  it('sends nothing for a bad target or a descriptor that is of no use', async () => {
    gpu.requests.clear();
    const outcomes = await Promise.all([
      sendRaw(daemon, [5, 1, false, 3, 0]),
      sendRaw(daemon, [0, 1, false, 7, 0]),
      sendRaw(daemon, [0, 9, false, 3, 0]),
      sendRaw(daemon, temperature, '00'.repeat(256)),
      ...['pipe', 'endless', 'read-only'].map((kind) => sendRaw(daemon, temperature, '00', kind)),
    ]);
    expect(outcomes).toEqual([
      ...Array(2).fill({ thrown: 'InvalidArgument' }),
      ...Array(5).fill({ status: 'InvalidArgument' }),
    ]);
    expect(gpu.requests.count(nsm.getTemperature)).toBe(0);
  });

  it('is a WriteFailure without an answer', async () => {
    gpu.misbehave(faults.silent, nsm.getTemperature);
    expect(await sendRaw(daemon, temperature, '00')).toEqual({ status: 'WriteFailure' });
  });

  it("keeps none of the clients' descriptors", async () => {
    await expect
      .poll(() => openFiles(daemon).filter((name) => /request|zero|tmp.*deleted/.test(name)))
      .toEqual([]);
  });
});
