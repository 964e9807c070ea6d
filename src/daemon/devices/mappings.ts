import type { Identity } from './device';
import type { Endpoint } from './endpoint';
import { isSameValue } from './selector';

/** Of a device type's tables, only the first non-empty one in this order counts. */
const precedence = ['instance', 'uuid', 'eid'] as const;

/** Renumbers the devices of one type: an instance number is an index into `values`. */
export interface Mapping {
  readonly deviceType: number;
  readonly by: (typeof precedence)[number];
  readonly values: readonly (string | number)[];
}

/** Undefined where no table names the device. */
export function mappedInstance(
  mappings: Iterable<Mapping>,
  { uuid, eid }: Endpoint,
  { deviceType, instance }: Identity,
): number | undefined {
  const [table] = [...mappings]
    .filter((mapping) => mapping.deviceType === deviceType && mapping.values.length > 0)
    .sort((a, b) => precedence.indexOf(a.by) - precedence.indexOf(b.by));
  const own = table && { instance, uuid, eid }[table.by];
  const index = table?.values.findIndex((value) => isSameValue(own, value)) ?? -1;
  return index < 0 ? undefined : index;
}
