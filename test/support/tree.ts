// Compares what the daemon publishes with the recording of NVIDIA's.
import { referenceJson } from './reference';

function same(expected, actual) {
  if (Array.isArray(expected)) {
    const list = actual?.length === expected.length && [...actual];
    return list && expected.every((item, index) => same(item, list[index]));
  }
  if (typeof expected === 'object') {
    return same(Object.entries(expected).sort(), Object.entries(actual ?? {}).sort());
  }
  // The recording spells NaN, the infinities and large integers as strings.
  if (typeof expected === 'string') return expected === String(actual);
  if (typeof expected !== 'number') return expected === actual;
  return Math.abs(Number(actual) - expected) <= 1e-6 * Math.abs(expected);
}

const hasAll = (expected, actual) => expected.every((e) => actual.some((a) => same(e, a)));
const show = (value) => JSON.stringify(value, (_, v) => (typeof v === 'bigint' ? `${v}` : v));

/** One line for each recorded property, of those that `select` picks, that is missing or differs. */
export async function differencesFromReference(client, select?) {
  const ours = {
    ...(await client.managedObjects('/')),
    ...(await client.managedObjects('/xyz/openbmc_project/inventory')),
  };
  const differences = [];
  let compared = 0;
  for (const [path, interfaces] of Object.entries(referenceJson('gb200/nsmd-tree.json'))) {
    for (const [name, { properties = {} }] of Object.entries(interfaces)) {
      if (select && !select(path, name)) continue;
      if (!ours[path]?.[name]) differences.push(`${path} ${name}: missing`);
      for (const [key, expected] of Object.entries(properties)) {
        compared++;
        const actual = ours[path]?.[name]?.[key];
        const agrees = key === 'Associations' ? hasAll : same;
        const typed = actual?.type === expected.type;
        if (typed && (!('value' in expected) || agrees(expected.value, actual.value))) continue;
        if (!ours[path]?.[name]) continue;
        differences.push(`${path} ${name}.${key}: ${show(actual)}, not ${show(expected)}`);
      }
    }
  }
  if (compared === 0) throw new Error('the selection matches no recorded property');
  return differences;
}
