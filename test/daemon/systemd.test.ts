import { describe, expect, it, onTestFinished } from 'vitest';
import { defaultSettings } from '../../src/daemon/settings';
import { reportToSystemd } from '../../src/daemon/systemd';
import { getPower } from '../../src/nsm/commands';
import { daemonForTest, faults } from '../support/daemon';
import { startJournal } from '../support/journal';
import { gapsOf, rig } from '../support/rig';

/** The journal's socket and systemd's both take datagrams of NAME=value. */
function startSystemd(onMessage?) {
  const { entries, env, stop } = startJournal(onMessage);
  onTestFinished(stop);
  return { messages: entries, NOTIFY_SOCKET: env.NSMD_JOURNAL_SOCKET };
}

function watched(env = {}, options = {}) {
  const parts = rig(options);
  const { clock, fleet, logs } = parts;
  const feeds = [];
  const { messages, NOTIFY_SOCKET } = startSystemd((m) => m.WATCHDOG && feeds.push(clock.now()));
  const log = { warn: (line) => logs.push(line), info: (line) => logs.push(line) };
  const daemon = { clock, fleet, log, settings: defaultSettings };
  reportToSystemd(daemon, { NOTIFY_SOCKET, WATCHDOG_USEC: '10000000', ...env });
  parts.watch(getPower, { sensorId: 0, averagingInterval: 0 }, 'priority');
  return { ...parts, messages, feeds };
}

describe('the watchdog', () => {
  it('is fed once in each half period, on the grid of the polls', async () => {
    const { clock, feeds, messages } = watched();
    await clock.advance(21_000);
    expect(messages[0]).toEqual({ READY: '1' });
    expect(gapsOf([0, ...feeds])).toEqual([4950, 4950, 4950, 4950]);
  });

  it('is fed with no devices', async () => {
    const { clock, feeds } = watched({}, { gpus: [] });
    await clock.advance(21_000);
    expect(feeds).toHaveLength(4);
  });

  it.each([
    ['falls silent', faults.silent],
    ['is slow', faults.slow(1900)],
  ])('is fed while a device %s', async (_, fault) => {
    const { clock, feeds, gpu } = watched();
    await clock.advance(1000);
    gpu.misbehave(fault);
    await clock.advance(60_000);
    expect(new Set(gapsOf(feeds))).toEqual(new Set([4950]));
  });

  it('starves when the polling of one device stops, and says which', async () => {
    const { clock, feeds, fleet, logs } = watched({}, { gpus: [0, 1] });
    await clock.advance(1000);
    // A request that ends neither in a reply nor in a timeout.
    Object.defineProperty(fleet.members[0].device.client.peer, 'idle', { value: false });
    await clock.advance(60_000);
    expect(feeds).toEqual([4950]);
    expect(logs.filter((line) => line.startsWith('systemd'))).toEqual([
      'systemd: not notified (polling of EID 30 on memory is stuck)',
    ]);
  });

  it('is fed again at once after the process was paused', async () => {
    const { clock, feeds } = watched();
    await clock.advance(1000);
    clock.pause(8000);
    await clock.advance(600);
    expect(feeds).toHaveLength(1);
  });

  it.each([{ WATCHDOG_USEC: undefined }, { WATCHDOG_USEC: 'soon' }, { WATCHDOG_PID: '1' }])(
    'is left alone with %o',
    async (env) => {
      const { clock, messages } = watched(env);
      await clock.advance(11_000);
      expect(messages).toEqual([{ READY: '1' }]);
    },
  );

  it('logs a missing socket once', async () => {
    const { clock, logs } = watched({ NOTIFY_SOCKET: '/nonexistent/notify' }, { gpus: [] });
    await clock.advance(5000);
    expect(logs).toEqual([expect.stringMatching(/^systemd: not notified/)]);
  });
});

it('reports readiness, feeds the watchdog, and ends with 0 on SIGTERM', async () => {
  const { messages, NOTIFY_SOCKET } = startSystemd();
  const daemon = await daemonForTest({ env: { NOTIFY_SOCKET, WATCHDOG_USEC: '400000' } });
  await expect
    .poll(() => messages.slice(0, 3))
    .toEqual([{ READY: '1' }, { WATCHDOG: '1' }, { WATCHDOG: '1' }]);
  process.kill(daemon.pid, 'SIGTERM');
  expect(await daemon.exited).toBe(0);
});
