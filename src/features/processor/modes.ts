import { objectPath } from '../../daemon/config/keys';
import { control, writer } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { dbusInterface } from '../../dbus/schema';
import * as configuration from '../../nsm/commands/configuration';
import * as gpu from '../../nsm/commands/processor';
import { feed } from '../feed';
import { memoryEcc } from '../memory/interfaces';
import { part } from './part';

const mig = dbusInterface('com.nvidia.MigMode', { MIGModeEnabled: 'b', PendingMIGState: 'b' });
const egm = dbusInterface('com.nvidia.EgmMode', { EGMModeEnabled: 'b', PendingEGMModeState: 'b' });
const ccMode = dbusInterface('com.nvidia.CCMode', {
  CCModeEnabled: 'b',
  CCDevModeEnabled: 'b',
  PendingCCModeState: 'b',
  PendingCCDevModeState: 'b',
});

export const migMode = part('MIGMode', {}, (scope, path, pace) => {
  const row = scope.publish(path, mig);
  const mode = feed(scope, row, gpu.getMigMode, {}, pace, (r) => ({ MIGModeEnabled: r.enabled }));
  const write = writer(scope, gpu.setMigMode, mode);
  control(scope, row, 'MIGModeEnabled', (enabled) => write({ enabled }));
});

export const eccMode = part('ECCMode', {}, (scope, path, pace) => {
  const row = scope.publish(path, memoryEcc);
  const mode = feed(scope, row, gpu.getEccMode, {}, pace, (r) => ({
    ECCModeEnabled: r.enabled,
    PendingECCState: r.pending,
  }));
  feed(scope, row, gpu.getEccErrorCounts, {}, pace, (r) => ({
    ceCount: r.sramCorrected,
    ueCount: r.sramUncorrectedSecDed + r.sramUncorrectedParity,
    isThresholdExceeded: r.status.thresholdExceeded,
  }));
  const write = writer(scope, gpu.setEccMode, mode);
  control(scope, row, 'ECCModeEnabled', (enabled) => write({ enabled }));
});

export const egmMode = part('EGMMode', {}, (scope, path, pace) => {
  const row = scope.publish(path, egm);
  const mode = feed(scope, row, configuration.getEgmMode, {}, pace, (r) => ({
    EGMModeEnabled: r.enabled,
    PendingEGMModeState: r.pending,
  }));
  const write = writer(scope, configuration.setEgmMode, mode);
  control(scope, row, 'EGMModeEnabled', (enabled) => write({ enabled }));
});

export const confidentialCompute = feature({
  types: ['NSM_Processor'],
  keys: { InventoryObjPath: objectPath },
  build({ InventoryObjPath }, scope) {
    const { getConfidentialCompute, setConfidentialCompute } = configuration;
    const row = scope.publish(InventoryObjPath, ccMode);
    const modes = feed(scope, row, getConfidentialCompute, {}, 'roundRobin', (r) => ({
      CCModeEnabled: r.current === 'production',
      CCDevModeEnabled: r.current === 'developerTools',
      PendingCCModeState: r.pending === 'production',
      PendingCCDevModeState: r.pending === 'developerTools',
    }));
    const write = writer(scope, setConfidentialCompute, modes);

    // The two properties are one setting, and switching one off must not undo the other.
    const switchOf = (mode: 'production' | 'developerTools') => async (enabled: boolean) => {
      if (enabled) return write({ mode });
      const { pending } = await scope.call(getConfidentialCompute, {});
      return write({ mode: pending === mode ? 'off' : pending });
    };
    control(scope, row, 'CCModeEnabled', switchOf('production'));
    control(scope, row, 'CCDevModeEnabled', switchOf('developerTools'));
  },
});
