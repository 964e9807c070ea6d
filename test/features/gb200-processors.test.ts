import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { daemonForTest, gb200, startDaemon } from '../support/daemon';
import { hasReference, referenceJson, referenceLines } from '../support/reference';
import { differencesFromReference } from '../support/tree';
import { callAsync, setAsync, setPlain } from '../support/writes';

const isCompared = (path, name) =>
  /\/(accelerator|dimm|power\/control)\//.test(path) &&
  !/ErrorInjection|Dump/.test(path + name) &&
  (!path.includes('/Ports/') || name.endsWith('NVLinkMetrics'));

const settled = (client) =>
  expect.poll(() => differencesFromReference(client, isCompared), { interval: 500 }).toEqual([]);

function methodsIn(xml, name) {
  const body = xml.split(`<interface name="${name}"`)[1].split('<interface ')[0];
  const methods = body.split('<method name="').slice(1);
  return Object.fromEntries(
    methods.map((method) => {
      const types = (direction) =>
        (method.match(/<arg [^>]*>/g) ?? [])
          .filter((arg) => arg.includes(`direction="${direction}"`))
          .map((arg) => /type="(.*?)"/.exec(arg)[1])
          .join('');
      return [method.split('"')[0], `${types('in')}->${types('out')}`];
    }),
  );
}

describe.skipIf(!hasReference)('the GB200 reference', () => {
  let daemon;
  beforeAll(async () => {
    daemon = await startDaemon(gb200());
  });
  afterAll(() => daemon?.stop());

  it('has its processors, memories and power controls', () => settled(daemon.client));

  it('has them from files too', async () => settled((await daemonForTest(gb200('files'))).client));

  it('has their methods', async () => {
    for (const [path, interfaces] of Object.entries(referenceJson('gb200/nsmd-tree.json'))) {
      for (const [name, { methods = {} }] of Object.entries(interfaces)) {
        if (!isCompared(path, name) || Object.keys(methods).length === 0) continue;
        expect(methodsIn(await daemon.client.introspect(path), name), path).toEqual(methods);
      }
    }
  });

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
});
