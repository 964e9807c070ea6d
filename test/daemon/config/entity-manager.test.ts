import { describe, expect, it, onTestFinished } from 'vitest';
import { watchEntityManager } from '../../../src/daemon/config/entity-manager';
import { readConfigDirectory } from '../../../src/daemon/config/files';
import { connectBus } from '../../../src/dbus/connection';
import { startBus } from '../../support/bus';
import { FakeClock } from '../../support/clock';
import { hasReference, referenceJson, referencePath } from '../../support/reference';
import { startEntityManager } from '../../support/services';

const path = '/xyz/openbmc_project/inventory/system/board/Tray/Inlet';
const temp = '~Configuration.NSM_Temp';
const id = (value, type = 't') => ({ SensorId: { type, value } });
const inlet = { [path]: { [temp]: id(1) } };

/** Entity Manager starts first if `objects` are given. */
async function watching(objects?) {
  const bus = await startBus();
  onTestFinished(() => bus.stop());
  const manager = objects && (await startEntityManager(bus, objects));
  const connection = await connectBus(bus.address);
  const clock = new FakeClock();
  const seen = [];
  onTestFinished(watchEntityManager(connection, (records) => seen.push(records), clock));
  await expect.poll(() => seen.length).toBe(1);
  const values = async () => (await clock.advance(250), seen.at(-1).map((one) => one.values));
  /** Resolves once the watcher has heard all that the bus has passed on. */
  const heard = () => connection.ask('GetId').then(() => clock.advance(0));
  return { bus, manager, clock, seen, values, heard };
}

describe('watchEntityManager', () => {
  it.skipIf(!hasReference)('gives the same records as the GB200 files', async () => {
    const { seen } = await watching(referenceJson('gb200/entity-manager-objects.json'));
    const { records } = readConfigDirectory(referencePath('gb200/config'));
    const origin = 'xyz.openbmc_project.EntityManager';
    expect(seen[0]).toEqual(records.map((record) => ({ ...record, origin })));
  });

  it('nests sub-records, takes integers of any width, and drops other types', async () => {
    const { values } = await watching({
      [path]: {
        [`${temp}.Limits1`]: id(3, 'q'),
        [`${temp}.Limits0`]: id([2], 'ay'),
        [`${temp}.Peak`]: id('18446744073709551615'),
        [temp]: id(1, 'y'),
        '~Configuration.AspeedFan': id(9),
      },
    });
    expect(await values()).toEqual([
      {
        SensorId: 1,
        Limits: [{ SensorId: [2] }, { SensorId: 3 }],
        Peak: { SensorId: 2n ** 64n - 1n },
      },
    ]);
  });

  it('follows a late start, a change and a removal', async () => {
    const { bus, seen, values } = await watching();
    expect(seen).toEqual([[]]);
    const manager = await startEntityManager(bus, inlet);
    await expect.poll(values).toEqual([{ SensorId: 1 }]);
    await manager.change(path, temp, 'SensorId', 2);
    await expect.poll(values).toEqual([{ SensorId: 2 }]);
    await manager.remove(path);
    await expect.poll(values).toEqual([]);
  });

  it('holds a record back while its interfaces arrive, and no other with it', async () => {
    const { manager, clock, seen, values, heard } = await watching({});
    await manager.add(`${path}_2`, { [temp]: id(9) });
    await manager.add(path, { [temp]: id(1) });
    await heard();
    let count = 0;
    while (seen.at(-1).length === 0) {
      await manager.add(path, { [`${temp}.Limits${count}`]: id(count++) });
      await heard();
      await clock.advance(250);
      await expect.poll(() => clock.earliest()).toBeLessThan(Infinity);
    }
    expect(seen.at(-1)).toMatchObject([{ values: { SensorId: 9 } }]);
    await expect.poll(values).toHaveLength(2);
    expect(seen).toHaveLength(3);
    expect(seen[2][0].values.Limits).toHaveLength(count);
  });

  it('is not disturbed by a restart', async () => {
    const { manager, seen, values, heard } = await watching(inlet);
    await manager.stop();
    await heard();
    expect(await values()).toEqual([{ SensorId: 1 }]);
    await manager.start();
    await manager.add(`${path}_2`, { [temp]: id(2) });
    await expect.poll(values).toEqual([{ SensorId: 1 }, { SensorId: 2 }]);
    expect(seen).toHaveLength(2);
  });
});
