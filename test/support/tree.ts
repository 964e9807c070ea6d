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

/** Each recorded member of one kind, as `{ path, name, key, expected }`. */
const recorded = (kind: 'properties' | 'methods') =>
  Object.entries(referenceJson('gb200/nsmd-tree.json')).flatMap(([path, interfaces]) =>
    Object.entries(interfaces).flatMap(([name, members]) =>
      Object.entries(members[kind] ?? {}).map(([key, expected]) => ({ path, name, key, expected })),
    ),
  );

/** Counts the members that match, and gives a line for each of the others. */
async function compare(members, read, agrees) {
  const differences = [];
  for (const member of members) {
    const { path, name, key, expected } = member;
    const actual = await read(member);
    if (agrees(member, actual)) continue;
    differences.push(`${path} ${name}.${key}: ${show(actual)}, not ${show(expected)}`);
  }
  return { matching: members.length - differences.length, differences };
}

/** Path → interface → property → `{ type, value }`, for every object. */
export const wholeTree = async (client) => ({
  ...(await client.managedObjects('/')),
  ...(await client.managedObjects('/xyz/openbmc_project/inventory')),
});

export async function compareProperties(client) {
  const ours = await wholeTree(client);
  // No listing has a descriptor.
  const read = ({ path, name, key, expected }) =>
    expected.type === 'h'
      ? client.property(path, name, key).catch(() => undefined)
      : ours[path]?.[name]?.[key];
  const agrees = ({ key, expected }, actual) =>
    actual?.type === expected.type &&
    (!('value' in expected) ||
      (key === 'Associations' ? hasAll : same)(expected.value, actual.value));
  return compare(recorded('properties'), read, agrees);
}

/** The part of an introspection document from one element's start to the next of its kind. */
const element = (xml, tag, name) => xml?.split(`<${tag} name="${name}"`)[1]?.split(`<${tag} `)[0];

export function compareMethods(client) {
  const documents = {};
  const read = async ({ path, name, key }) => {
    documents[path] ??= await client.introspect(path).catch(() => '');
    const method = element(element(documents[path], 'interface', name), 'method', key);
    const types = (direction) =>
      (method.match(/<arg [^>]*>/g) ?? [])
        .filter((arg) => arg.includes(`direction="${direction}"`))
        .map((arg) => /type="(.*?)"/.exec(arg)[1])
        .join('');
    return method && `${types('in')}->${types('out')}`;
  };
  return compare(recorded('methods'), read, ({ expected }, actual) => actual === expected);
}

/** Each interface of a tree as `PATH NAME`. */
export const interfacesOf = (tree) =>
  Object.entries(tree).flatMap(([path, all]) => Object.keys(all).map((name) => `${path} ${name}`));
