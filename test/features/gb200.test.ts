// The daemon on the recorded GB200, against what NVIDIA's nsmd published and sent there.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { connectClient } from '../support/bus';
import { gb200, startDaemon } from '../support/daemon';
import { sensors } from '../support/records';
import { hasReference, referenceJson, referenceLines } from '../support/reference';
import { compareMethods, compareProperties, interfacesOf, wholeTree } from '../support/tree';
import { callAsync, setAsync, setPlain } from '../support/writes';

describe.skipIf(!hasReference).each(['entity-manager', 'files'] as const)(
  'the GB200, from %s',
  (source) => {
    let daemon, plainClient, additions;
    beforeAll(async () => {
      daemon = await startDaemon({ ...gb200(source), launch: false });
      plainClient = await connectClient(daemon.bus.address, undefined, { descriptors: false });
      additions = await plainClient.recordSignals('InterfacesAdded');
      await daemon.launch();
    });
    afterAll(() => {
      plainClient?.close();
      return daemon?.stop();
    });

    it('has every property with its type and value', async () => {
      await expect
        .poll(() => compareProperties(daemon.client), { interval: 500, timeout: 50_000 })
        .toEqual({ matching: 8342, differences: [] });
      expect(daemon.messages(/skipped|not published/)).toEqual([]);
    });

    it('has every method with its signature', async () => {
      expect(await compareMethods(daemon.client)).toEqual({ matching: 349, differences: [] });
    });

    it('lists and signals every interface to a client that takes no descriptors', async () => {
      const listed = new Set(interfacesOf(await wholeTree(plainClient)));
      const heard = new Set(
        additions.flatMap(({ body: [path, added] }) => interfacesOf({ [path]: added })),
      );
      const recorded = interfacesOf(referenceJson('gb200/nsmd-tree.json'));
      expect(recorded.filter((each) => !listed.has(each))).toEqual([]);
      expect([...listed].filter((each) => !heard.has(each))).toEqual([]);
    });

    it('has what upstream bmcweb needs besides', async () => {
      const { client } = daemon;
      const last = Object.values(await client.managedValues(sensors)).map((all) =>
        Object.entries(all).at(-1),
      );
      expect(last).toEqual(
        Array(37).fill(['xyz.openbmc_project.State.Decorator.Availability', { Available: true }]),
      );
      const version = (id) =>
        client.get(`/xyz/openbmc_project/software/${id}`, '~Software.Version', 'Version');
      expect(await version('NSM_FW_HGX_ERoT_BMC_0')).toBe('01.03.0210.0003');
      expect(await version('NSM_FW_HGX_BMC_0')).toBe('24.07-1-rc27');
    });

    if (source === 'files') return;

    // Last, since they change the tree.
    describe('writes', () => {
      const lines = referenceLines('gb200/writes.jsonl');
      const commands = new Set(
        lines.flatMap(({ requests }) => Object.values(requests).flat()).map((r) => r.slice(0, 4)),
      );
      /** The watts in a request for the default power limit mean nothing. */
      const essence = (request) => request.replace(/^(03080a.{8}01..).{8}$/, '$1');

      async function sentBy(write) {
        for (const device of daemon.devices) device.requests.clear();
        const outcome = await write();
        const sent = daemon.devices.map(({ eid, requests }) => {
          const all = requests.all().map(({ body }) => essence(body.toString('hex', 4)));
          return [eid, all.filter((request) => commands.has(request.slice(0, 4)))];
        });
        return { outcome, requests: Object.fromEntries(sent.filter(([, all]) => all.length > 0)) };
      }

      it.each(lines)('%#: $interface $property $method', async (line) => {
        const { path, interface: name, property, method, type, value, outcome } = line;
        const { client } = daemon;
        const requests = Object.entries(line.requests).map(([eid, all]) => [eid, all.map(essence)]);
        const recorded = { outcome, requests: Object.fromEntries(requests) };
        const write = property
          ? () => setAsync(client, path, name, property, type, value)
          : () => callAsync(client, path, name, method, type, type ? [value] : []);
        expect(await sentBy(write)).toEqual(recorded);

        if (!property || (await client.property(path, name, property)).type !== type) return;
        const plainly = () => setPlain(client, path, name, property, type, value);
        expect(await sentBy(plainly)).toEqual(recorded);
      });
    });
  },
);
