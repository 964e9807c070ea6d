import { objectPath, optional } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { getInventory } from '../../nsm/commands/inventory';
import { getClockFrequency } from '../../nsm/commands/limits';
import {
  getEccErrorCounts,
  getRowRemappingAvailability,
  getRowRemappingCounts,
  getRowRemappingState,
} from '../../nsm/commands/processor';
import { health, location } from '../decorators';
import { feed } from '../feed';
import { associations, converted, enumerator, priority } from '../keys';
import { partsOf } from '../parts';
import { dimm, memoryEcc, rowRemapping } from './interfaces';
import { publishMemoryUse } from './use';

const memoryPath = converted(objectPath, (path) => `${path}_DRAM_0`);
const part = partsOf('NSM_Memory', memoryPath);

const base = feature({
  types: ['NSM_Memory'],
  keys: {
    InventoryObjPath: memoryPath,
    DeviceType: optional(enumerator),
    ErrorCorrection: optional(enumerator),
    Priority: priority,
    Associations: associations,
  },
  build({ InventoryObjPath: path, ...config }, scope) {
    // The GPM metrics fill in `Utilization`.
    const row = scope.share(path, dimm, {
      MemoryType: config.DeviceType,
      ECC: config.ErrorCorrection,
    });
    scope.publish(path, health);
    scope.publish(path, location, { LocationType: 'Embedded' });
    scope.associate(path, config.Associations);

    const { memoryCapacity, minMemoryClock, maxMemoryClock } = getInventory.of;
    feed(scope, row, memoryCapacity, {}, 'static', (r) => ({ MemorySizeInKB: r.value * 1024 }));
    for (const [index, bound] of [minMemoryClock, maxMemoryClock].entries()) {
      feed(scope, row, bound, {}, 'static', ({ value }) => ({
        AllowedSpeedsMT: row.get('AllowedSpeedsMT').with(index, value),
      }));
    }
    feed(scope, row, getClockFrequency, { clock: 'memory' }, config.Priority, (r) => ({
      MemoryConfiguredSpeedInMhz: r.megahertz,
    }));
  },
});

const ecc = part('ECCMode', {}, (scope, path, pace) => {
  feed(scope, scope.publish(path, memoryEcc), getEccErrorCounts, {}, pace, (r) => ({
    ceCount: r.dramCorrected,
    ueCount: r.dramUncorrected,
  }));
});

const remapping = part('RowRemapping', {}, (scope, path, pace) => {
  const row = scope.publish(path, rowRemapping);
  feed(scope, row, getRowRemappingState, {}, pace, (r) => ({
    RowRemappingFailureState: r.failed,
    RowRemappingPendingState: r.pending,
  }));
  feed(scope, row, getRowRemappingCounts, {}, pace, (r) => ({
    ceRowRemappingCount: r.correctable,
    ueRowRemappingCount: r.uncorrectable,
  }));
  feed(scope, row, getRowRemappingAvailability, {}, pace, (r) => ({
    NoRemappingAvailablityBankCount: r.none,
    LowRemappingAvailablityBankCount: r.low,
    PartialRemappingAvailablityBankCount: r.partial,
    HighRemappingAvailablityBankCount: r.high,
    MaxRemappingAvailablityBankCount: r.max,
  }));
});

export const memory = [base, ecc, remapping, part('MemCapacityUtil', {}, publishMemoryUse)];
