// `nsmtool top` on a real pty that reports no size, as a serial console does.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { openPty } from '../../mctp/hardware/pty';
import { faults, modelled, startDaemon } from '../../support/daemon';

let daemon;
beforeAll(async () => {
  const devices = Array.from({ length: 30 }, (_, instance) => modelled('GPU', instance));
  devices[29].misbehave(faults.silent);
  daemon = await startDaemon({ devices, records: [] });
});
afterAll(() => daemon.stop());

function startTop() {
  let output = '';
  const pty = openPty((bytes) => (output += bytes));
  const child = spawn(resolve(__dirname, '../../../bin/nsmtool'), ['top', '--interval', '0.1'], {
    env: { ...daemon.bus.env, TERM: 'vt100' },
    stdio: [pty.slave, pty.slave, 'inherit'],
  });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await exited;
    pty.close();
  });
  /** The lines of the latest whole frame. */
  const frame = () =>
    output
      .split('\x1b[H')
      .at(-2)
      ?.split(/\W\[K\r?\n/)
      .slice(0, -1) ?? [];
  return { frame, exited, type: pty.write };
}

it('paints whole frames of 23 lines, with the sick device in view', async () => {
  const { frame } = startTop();
  await expect.poll(() => frame()[0]).toMatch(/29 of 30 online/);
  const lines = frame();
  expect(lines).toHaveLength(23);
  expect(lines[2]).toMatch(/^EID DEVICE/);
  expect(lines.slice(-2)).toEqual([
    expect.stringMatching(/^ 59 \? +discovering/),
    '... and 11 more, which --once lists',
  ]);
});

it.each([
  ['q', [0, null]],
  ['\x03', [null, 'SIGINT']],
])('ends on %j', async (key, outcome) => {
  const { frame, exited, type } = startTop();
  await expect.poll(frame).not.toEqual([]);
  type(Buffer.from(key));
  expect(await exited).toEqual(outcome);
});
