import { describe, expect, it } from 'vitest';
import { daemonForTest, gb200 } from '../support/daemon';
import { hasReference, referenceJson } from '../support/reference';
import { differencesFromReference } from '../support/tree';

const select = (path, name) =>
  /\/(Slots\/\d|Settings$|ErrorInjection|NSM\/Raw)/.test(path) ||
  /Secur|SecVersion|Common\.Progress|Dump\.(DebugInfo|LogInfo|Erase)/.test(name);

async function methodsOf(client, path, name) {
  const body = (await client.introspect(path)).split(`<interface name="${name}">`)[1];
  const methods = body.split('</interface>')[0].split('<method name="').slice(1);
  const types = (method, direction) =>
    (method.match(/<arg [^>]*>/g) ?? [])
      .filter((arg) => arg.includes(`direction="${direction}"`))
      .map((arg) => /type="(.*?)"/.exec(arg)[1])
      .join('');
  return Object.fromEntries(
    methods.map((each) => [each.split('"')[0], `${types(each, 'in')}->${types(each, 'out')}`]),
  );
}

describe.skipIf(!hasReference)('the GB200 reference', () => {
  it.each(['entity-manager', 'files'] as const)(
    'has its roots of trust, dumps and error injection, from %s',
    async (source) => {
      const { client } = await daemonForTest(gb200(source));
      const differences = () => differencesFromReference(client, select);
      await expect.poll(differences, { interval: 500 }).toEqual([]);
      for (const [path, interfaces] of Object.entries(referenceJson('gb200/nsmd-tree.json'))) {
        for (const [name, { methods }] of Object.entries(interfaces)) {
          if (!select(path, name) || !Object.keys(methods ?? {}).length) continue;
          expect(await methodsOf(client, path, name), `${path} ${name}`).toEqual(methods);
        }
      }
      const version = (id) =>
        client.get(`/xyz/openbmc_project/software/${id}`, '~Software.Version', 'Version');
      expect(await version('NSM_FW_HGX_ERoT_BMC_0')).toBe('01.03.0210.0003');
      expect(await version('NSM_FW_HGX_BMC_0')).toBe('24.07-1-rc27');
    },
  );
});
