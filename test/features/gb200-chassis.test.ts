import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { gb200, startDaemon } from '../support/daemon';
import { hasReference } from '../support/reference';
import { differencesFromReference } from '../support/tree';

const isChassis = (path, name) =>
  /\/chassis\/HGX_(?!.*\/(Slots|Settings))/.test(path) && !/Secur|SecVersion|Progress/.test(name);
const isPort = (path, name) => path.includes('/Ports/') && !name.endsWith('NVLinkMetrics');
const select = (path, name) =>
  isChassis(path, name) || isPort(path, name) || /software\//.test(path);

describe.skipIf(!hasReference).each(['entity-manager', 'files'] as const)(
  'the GB200, from %s',
  (source) => {
    let daemon;
    beforeAll(async () => void (daemon = await startDaemon(gb200(source))));
    afterAll(() => daemon.stop());

    it('has all its chassis, ports and software', async () => {
      const differences = () => differencesFromReference(daemon.client, select);
      await expect.poll(differences, { interval: 500 }).toEqual([]);
      expect(daemon.messages(/skipped|not published/)).toEqual([]);
    });
  },
);
