// How busy a GPU has been, and what holds it back.
import { byte, optional } from '../../daemon/config/keys';
import { dbusInterface, enumeration, enumerations } from '../../dbus/schema';
import { getPcieGroup } from '../../nsm/commands/pcie';
import * as gpu from '../../nsm/commands/processor';
import { feed } from '../feed';
import { part } from './part';

const state = dbusInterface('~State.ProcessorPerformance', {
  Value: enumeration('~State.ProcessorPerformance.PerformanceStates', 'Normal'),
  ThrottleReason: enumerations('~State.ProcessorPerformance.ThrottleReasons', ['None']),
  ThrottleReasonHWSlowdown: 'b',
  ThrottleReasonHWThermalSlowdown: 'b',
  ThrottleReasonHWPowerBrakeSlowdown: 'b',
  ThrottleReasonSyncBoost: 'b',
  ThermalTrip: 'b',
  HardwareViolationThrottleDuration: 't',
  GlobalSoftwareViolationThrottleDuration: 't',
  PowerLimitThrottleDuration: 't',
  ThermalLimitThrottleDuration: 't',
  AccumulatedGPUContextUtilizationDuration: 't',
  AccumulatedSMUtilizationDuration: 't',
  PCIeRXBytes: 'u',
  PCIeTXBytes: 'u',
});

const upstreamThrottle = dbusInterface('~Control.Power.Throttle', {
  Throttled: 'b',
  ThrottleCauses: enumerations('~Control.Power.Throttle.ThrottleReasons'),
});

/** Each flag of the device, with NVIDIA's name for it and upstream's. */
const reasons = [
  ['softwarePowerCap', 'SWPowerCap', 'PowerLimit'],
  ['hardwareSlowdown', 'HWSlowdown', 'Unknown'],
  ['thermalSlowdown', 'HWThermalSlowdown', 'ThermalLimit'],
  ['powerBrake', 'HWPowerBrakeSlowdown', 'PowerLimit'],
  ['syncBoost', 'SyncBoost', 'ClockLimit'],
  ['thermallyOptimizedClock', 'ClockOptimizedForThermalEngage', 'ThermalLimit'],
] as const;

const keys = { DeviceId: optional(byte, 0) };

export const performance = part('ProcessorPerformance', keys, (scope, path, pace, { DeviceId }) => {
  const row = scope.publish(path, state);
  const throttle = scope.publish(path, upstreamThrottle);
  scope.poll(gpu.getThrottleReasons, {}, pace, (flags) => {
    const active = reasons.filter(([flag]) => flags[flag]);
    row.update({
      ThrottleReason: active.length > 0 ? active.map(([, name]) => name) : ['None'],
      ThrottleReasonHWSlowdown: flags.hardwareSlowdown,
      ThrottleReasonHWThermalSlowdown: flags.thermalSlowdown,
      ThrottleReasonHWPowerBrakeSlowdown: flags.powerBrake,
      ThrottleReasonSyncBoost: flags.syncBoost,
    });
    throttle.update({
      Throttled: active.length > 0,
      ThrottleCauses: [...new Set(active.map(([, , cause]) => cause))],
    });
  });
  feed(scope, row, gpu.getViolationDurations, {}, pace, (r) => ({
    HardwareViolationThrottleDuration: r.hardware,
    GlobalSoftwareViolationThrottleDuration: r.globalSoftware,
    PowerLimitThrottleDuration: r.power,
    ThermalLimitThrottleDuration: r.thermal,
  }));
  feed(scope, row, gpu.getAccumulatedUtilization, {}, pace, (r) => ({
    AccumulatedGPUContextUtilizationDuration: r.contextMilliseconds,
    AccumulatedSMUtilizationDuration: r.smMilliseconds,
  }));
  feed(scope, row, getPcieGroup.of.traffic, { device: DeviceId }, pace, (r) => ({
    PCIeRXBytes: r.rxBytes,
    PCIeTXBytes: r.txBytes,
  }));
});
