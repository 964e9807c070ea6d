import { describe, expect, it } from 'vitest';
import { daemonForTest, gb200 } from '../support/daemon';
import { hasReference } from '../support/reference';
import { differencesFromReference } from '../support/tree';

const sensors = '/xyz/openbmc_project/sensors';

describe.skipIf(!hasReference)('the GB200 reference', () => {
  it.each(['entity-manager', 'files'] as const)('has all its sensors, from %s', async (source) => {
    const { client } = await daemonForTest(gb200(source));
    const differences = () => differencesFromReference(client, (path) => path.startsWith(sensors));
    await expect.poll(differences, { interval: 300 }).toEqual([]);

    const objects = Object.values(await client.managedValues(sensors));
    expect(objects).toHaveLength(37);
    for (const object of objects) {
      expect(Object.entries(object).at(-1)).toEqual([
        'xyz.openbmc_project.State.Decorator.Availability',
        { Available: true },
      ]);
    }
  });
});
