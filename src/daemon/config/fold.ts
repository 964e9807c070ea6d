// On D-Bus a record is flat: `T` holds its keys, `T.Sub` a sub-record, and `T.List0`… a list.
import type { ConfigRecord, ConfigValue, ConfigValues } from './record';

export const configurationPrefix = 'xyz.openbmc_project.Configuration.';

/** Whether an interface is part of a record that the daemon has a use for. */
export function isRecordInterface(name: string): boolean {
  return (
    name.startsWith(configurationPrefix) &&
    /^(NSM_|NVLinkTopology($|\.))/.test(name.slice(configurationPrefix.length))
  );
}

/** A number is a bigint only where it has to be, whatever its width was. */
function narrow(value: unknown): ConfigValue {
  if (Array.isArray(value) || value instanceof Uint8Array) return Array.from(value, narrow);
  const isSmall = typeof value === 'bigint' && Number.isSafeInteger(Number(value));
  return isSmall ? Number(value) : (value as ConfigValue);
}

function valuesOf(properties: object): Record<string, ConfigValue> {
  return Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, narrow(value)]));
}

function subRecords(parts: ReadonlyMap<string, ConfigValues>): ConfigValues {
  const rest = new Map(parts);
  const lists = new Map<string, ConfigValues[]>();
  for (const first of [...parts.keys()].filter((name) => /\D0$/.test(name))) {
    const name = first.slice(0, -1);
    const list: ConfigValues[] = [];
    for (let item; (item = rest.get(`${name}${list.length}`)); list.push(item)) {
      rest.delete(`${name}${list.length}`);
    }
    lists.set(name, list);
  }
  return Object.fromEntries<ConfigValue>([...rest, ...lists]);
}

/** The records of one object, from its interfaces and their plain values. */
export function foldRecords(
  path: string,
  origin: string,
  interfaces: Iterable<readonly [name: string, properties: object]>,
): ConfigRecord[] {
  const parts = [...interfaces]
    .filter(([name]) => isRecordInterface(name))
    .map(([name, properties]) => {
      const [type = '', ...key] = name.slice(configurationPrefix.length).split('.');
      return { type, key: key.join('.'), values: valuesOf(properties) };
    });
  return parts
    .filter(({ key }) => key === '')
    .map(({ type, values }) => {
      const own = parts.filter((part) => part.type === type && part.key !== '');
      const nested = subRecords(new Map(own.map((part) => [part.key, part.values])));
      return { path, type, origin, values: { ...values, ...nested } };
    });
}

export const associationsInterface = 'xyz.openbmc_project.Association.Definitions';

/** A record has its board's `Parent_Chassis`, which on D-Bus is one of the board's associations. */
export function withParentChassis(record: ConfigRecord, boardAssociations: unknown): ConfigRecord {
  const entries = [boardAssociations].flat().filter(Array.isArray) as unknown[][];
  const [, , Parent_Chassis] = entries.find(([forward]) => forward === 'parent_chassis') ?? [];
  if (typeof Parent_Chassis !== 'string') return record;
  return { ...record, values: { Parent_Chassis, ...record.values } };
}

/** One order for both sources, with `GPU_2` before `GPU_10`. */
export function inOrder(records: Iterable<ConfigRecord>): ConfigRecord[] {
  const padded = (digits: string): string => digits.padStart(8, '0');
  return Array.from(records, (record) => ({
    record,
    key: `${record.path.replace(/\d+/g, padded)} ${record.type}`,
  }))
    .sort((a, b) => (a.key < b.key ? -1 : 1))
    .map(({ record }) => record);
}
