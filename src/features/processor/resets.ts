import { byte, objectPath } from '../../daemon/config/keys';
import { action, operation } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { dbusInterface, enumeration } from '../../dbus/schema';
import { getResetStatistics } from '../../nsm/commands/diagnostics';
import { pcieFundamentalReset } from '../../nsm/commands/pcie';
import { feed } from '../feed';

const supported = dbusInterface('com.nvidia.ResetCounters.ResetCounterMetricsSupported', {});
const counters = dbusInterface('com.nvidia.ResetCounters.ResetCounterMetrics', {
  LastResetType: enumeration(
    'com.nvidia.ResetCounters.ResetCounterMetrics.ResetTypes',
    'Conventional',
  ),
  PF_FLR_ResetEntryCount: ['d', NaN],
  PF_FLR_ResetExitCount: ['d', NaN],
  ConventionalResetEntryCount: ['d', NaN],
  ConventionalResetExitCount: ['d', NaN],
  FundamentalResetEntryCount: ['d', NaN],
  FundamentalResetExitCount: ['d', NaN],
  IRoTResetExitCount: ['d', NaN],
});

const resetTypes: Partial<Record<string | number, string>> = {
  pfFlr: 'PFFLR',
  conventional: 'Conventional',
  fundamental: 'Fundamental',
  irot: 'IRoTReset',
};

export const resetStatistics = feature({
  types: ['NSM_Processor'],
  keys: { InventoryObjPath: objectPath },
  build({ InventoryObjPath: processor }, scope) {
    if (!scope.settings.resetMetrics) return;
    const path = `${processor}/ResetStatistics`;
    scope.publish(processor, supported);
    scope.associate(path, [['parent', 'reset_statistics', processor]]);
    feed(scope, scope.publish(path, counters), getResetStatistics, {}, 'roundRobin', (r) => ({
      LastResetType: resetTypes[r.lastReset ?? ''],
      PF_FLR_ResetEntryCount: r.pfFlrEntries ?? NaN,
      PF_FLR_ResetExitCount: r.pfFlrExits ?? NaN,
      ConventionalResetEntryCount: r.conventionalEntries ?? NaN,
      ConventionalResetExitCount: r.conventionalExits ?? NaN,
      FundamentalResetEntryCount: r.fundamentalEntries ?? NaN,
      FundamentalResetExitCount: r.fundamentalExits ?? NaN,
      IRoTResetExitCount: r.irotExits ?? NaN,
    }));
  },
});

const reset = dbusInterface(
  '~Control.Processor.Reset',
  { ResetType: enumeration('~Control.Processor.Reset.ResetTypes', 'ForceRestart') },
  { Reset: '->i' },
);
const resetAsync = dbusInterface('~Control.Processor.ResetAsync', {}, { Reset: '->o' });

/** The record's device is the baseboard, which holds the GPU's reset line. */
export const gpuReset = feature({
  types: ['NSM_GpuReset'],
  keys: { InventoryObjPath: objectPath, InstanceNumber: byte, DeviceIndex: byte },
  build({ InventoryObjPath, InstanceNumber, DeviceIndex: device }, scope) {
    const path = `${InventoryObjPath}${InstanceNumber}`;
    const pulse = async (): Promise<void> => {
      try {
        await scope.call(pcieFundamentalReset, { device, action: 'assert' });
      } finally {
        // If only the reply was lost, the GPU would otherwise stay in reset.
        await scope.call(pcieFundamentalReset, { device, action: 'release' });
      }
    };
    operation(scope, scope.publish(path, resetAsync), 'Reset', pulse);
    action(scope, scope.publish(path, reset), 'Reset', () => pulse().then(() => 0));
  },
});
