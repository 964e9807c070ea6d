import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { getPower } from '../../src/nsm/commands';
import { configDirectory } from '../support/config';
import { entityManagerObjects, sensor, sensors } from '../support/records';
import { healthy, records, stage } from './stage';

describe('the daemon', () => {
  it('keeps every reading while the services around it restart, and hears them after', async () => {
    const objects = entityManagerObjects(records);
    const { daemon, readings, changes, periods } = await stage({ records: undefined, objects });
    for (const name of ['control', 'entityManager', 'mapper', 'logService']) {
      await daemon[name].stop();
      await periods(2);
      await daemon[name].start();
    }
    await periods(3);
    expect(changes()).toEqual([]);

    const [added] = Object.entries(entityManagerObjects([sensor('NSM_Power', 'Added', 1)]));
    await daemon.entityManager.add(...added);
    await daemon.control.enableEndpoint(30, false);
    await expect.poll(readings).toMatchObject({ Added: healthy.Neighbour, Power: NaN });
  });

  it('declares no timeout and makes up no polls after a pause', async () => {
    const { daemon, gpu, neighbour, changes, periods } = await stage();
    // Stopped with a request in flight, whose reply then waits in the socket.
    await new Promise((resolve) => {
      gpu.misbehave((_, usual) => {
        gpu.behave();
        resolve(process.kill(daemon.pid, 'SIGSTOP'));
        return usual();
      });
    });
    await sleep(10_000);
    neighbour.requests.clear();
    const resumedAt = neighbour.clock.now();
    process.kill(daemon.pid, 'SIGCONT');
    await periods(4);
    const polls = neighbour.requests.of(getPower);
    expect(polls.length).toBeLessThanOrEqual(2 + (polls.at(-1).time - resumedAt) / 150);
    expect(changes()).toEqual([]);
    expect(daemon.messages(/answer|timeout/)).toEqual([]);
  });

  it('does not go by the wall clock', async () => {
    const jumpy = `const Real = Date;
      let day = 0;
      const now = () => Real.now() + 86400000 * (day++ % 2 ? day : -day);
      globalThis.Date = class extends Real {
        static now = now;
        constructor(...given) { super(...(given.length ? given : [now()])); }
      };`;
    const NODE_OPTIONS = `--require=${configDirectory({ 'jumpy.js': jumpy })}/jumpy.js`;
    const { daemon, changes, periods } = await stage({ env: { NODE_OPTIONS } });
    await periods(5);
    expect(readFileSync(`/proc/${daemon.pid}/environ`, 'utf8')).toContain('jumpy.js');
    expect(changes()).toEqual([]);
  });

  it('polls on while the bus does not read, and then tells only the latest values', async () => {
    const many = Array.from({ length: 200 }, (_, n) => sensor('NSM_Power', `Copy_${n}`, 1));
    const { daemon, neighbour, changes, periods } = await stage({
      args: ['--sensor-polling-time', 10],
    });
    daemon.setRecords([...records, ...many]);
    await expect
      .poll(() => daemon.client.getAll(`${sensors}/power/Copy_199`).catch(() => {}))
      .toMatchObject({ Value: 400 });

    process.kill(daemon.bus.pid, 'SIGSTOP');
    let watts = 1000;
    neighbour.answer(getPower, () => ({ watts: watts++ }));
    await periods(100);
    neighbour.answer(getPower, { watts: 999 });
    await periods(2);
    process.kill(daemon.bus.pid, 'SIGCONT');
    const told = () => changes().flatMap(([name, value]) => (name === 'Copy_199' ? value : []));
    await expect.poll(() => told().at(-1)).toBe(999);
    expect(told().length).toBeLessThan(50);
  });
});
