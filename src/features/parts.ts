import { type Key, type Keys, type Parsed, record } from '../daemon/config/keys';
import type { DeviceScope, Pace } from '../daemon/device-scope';
import { feature, type RecordFeature } from '../daemon/feature';
import { priority } from './keys';

export type Part = <K extends Keys>(
  name: string,
  keys: K,
  build: (scope: DeviceScope, path: string, pace: Pace, config: Parsed<K>) => void,
) => RecordFeature;

/** Declares the sub-records of a type whose object is at `InventoryObjPath`. */
export function partsOf(type: string, InventoryObjPath: Key<string>): Part {
  return (name, keys, build) =>
    feature<Keys>({
      types: [type],
      part: name,
      keys: { InventoryObjPath, [name]: record({ Priority: priority, ...keys }) },
      build(config, scope) {
        const own = config[name] as Parsed<typeof keys> & { Priority: Pace };
        build(scope, config.InventoryObjPath as string, own.Priority, own);
      },
    });
}
