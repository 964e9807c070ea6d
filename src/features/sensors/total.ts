// Which sensor upstream bmcweb shows as the PowerWatts of a chassis. It answers 500 if two say so.
import { pathSafe } from '../../daemon/config/keys';
import type { DeviceScope } from '../../daemon/device-scope';
import { GroupKind } from '../../daemon/groups';
import { deviceTypes } from '../../nsm/codes';
import { chassisPath } from '../chassis/interfaces';
import { purpose } from './interfaces';

const ranks = { device: 0, sum: 1 };
const candidatesOf = new GroupKind<{ rank: number }>();

/** Whether a chassis is this GPU's own. In any other, another service may know the total. */
export function isOwnChassis(scope: DeviceScope, path: string): boolean {
  const { identity, text } = scope.slot.selector;
  if (identity?.deviceType !== deviceTypes.GPU) return false;
  return scope.lookUp((records) =>
    records.some(
      ({ type, values: { Name, UUID } }) =>
        type === 'NSM_Chassis' &&
        UUID === text &&
        typeof Name === 'string' &&
        chassisPath(pathSafe(Name)) === path,
    ),
  );
}

/** The sensor is the total while it outranks every other candidate in each of its chassis. */
export function offerAsTotal(
  scope: DeviceScope,
  path: string,
  kind: keyof typeof ranks,
  chassis: readonly string[],
): void {
  const row = scope.publish(path, purpose, { Purpose: ['TotalPower'] });
  const self = { rank: ranks[kind] };
  const contested = new Set<string>();
  for (const each of new Set(chassis)) {
    scope.watchGroup(candidatesOf, each, (candidates) => {
      contested.delete(each);
      for (const other of candidates) {
        if (other !== self && other.rank >= self.rank) contested.add(each);
      }
      row.set('Purpose', contested.size === 0 ? ['TotalPower'] : []);
    });
    scope.join(candidatesOf, each, self);
  }
}
