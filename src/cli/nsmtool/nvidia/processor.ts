import * as nsm from '../../../nsm/commands';
import { parseWireNumber } from '../../values';
import { labelsOf, nvidia, success } from './style';

const throttleReasons = [
  'SWPowerCap',
  'HWSlowdown',
  'HWThermalSlowdown',
  'HWPowerBrakeSlowdown',
  'SyncBoost',
  'ClockOptimizedForThermalEngage',
].map((name) => `xyz.openbmc_project.State.ProcessorPerformance.ThrottleReasons.${name}`);

const scope = '-i, --powerLimitId';
const change = { action: '-a, --action', persistent: '-p, --persistence' };
const clock = '-c, --clockId';
const mode = { enabled: '-r, --mode' };

export const processor = [
  nvidia(nsm.getPowerLimits, {
    aliases: ['GetPowerLimits'],
    flags: { scope },
    print: (r) => ({
      ...success,
      requestedPersistentLimit: r.persistent,
      requestedOneShotlimit: r.oneShot,
      enforcedLimit: r.enforced,
    }),
  }),
  nvidia(nsm.setPowerLimit, {
    aliases: ['SetPowerLimits'],
    flags: {
      scope,
      ...change,
      watts: { flags: '-l, --power_limit', help: 'in milliwatts', parse: parseWireNumber },
    },
  }),
  nvidia(nsm.getEdppScaling, {
    aliases: ['GetEDPpScalingFactor'],
    print: (r) => ({
      ...success,
      Requested_Persistent_Scaling_Factor: r.persistent,
      Requested_OneShot_Scaling_Factor: r.oneShot,
      Enforced_Scaling_Factor: r.enforced,
    }),
  }),
  nvidia(nsm.setEdppScaling, {
    aliases: ['SetEDPpScalingFactor'],
    flags: { ...change, percent: '-s, --scaling_factor' },
  }),
  nvidia(nsm.getClockFrequency, {
    flags: { clock },
    print: (r) => ({ ...success, OperatingSpeed: r.megahertz }),
  }),
  nvidia(nsm.setClockLimit, {
    flags: { clock, action: '-f, --flags', min: '-a, --limit_min', max: '-b, --limit_max' },
  }),
  nvidia(nsm.getClockLimit, {
    flags: { clock },
    print: (r) => ({
      ...success,
      SpeedLimit: r.presentMax,
      PresentLimitMin: r.presentMin,
      PresentLimitMax: r.presentMax,
      RequestedLimitMax: r.requestedMax,
      RequestedLimitMin: r.requestedMin,
      SpeedLocked: r.presentMin === r.presentMax,
      SpeedConfig: [r.presentMin === r.presentMax, r.presentMax],
    }),
  }),
  nvidia(nsm.getThrottleReasons, {
    print: (_, { value }) => ({ ...success, ThrottleReasons: labelsOf(value, throttleReasons) }),
  }),
  nvidia(nsm.getViolationDurations, {
    print: (r, { data }) => ({
      ...success,
      SupportedCounter: data.readBigUInt64LE(),
      HwViolationDuration: r.hardware ?? null,
      GlobalSwViolationDuration: r.globalSoftware ?? null,
      PowerViolationDuration: r.power ?? null,
      ThermalViolationDuration: r.thermal ?? null,
      Counter4: r.counter4 ?? null,
      Counter5: r.counter5 ?? null,
      Counter6: r.counter6 ?? null,
      Counter7: r.counter7 ?? null,
    }),
  }),
  nvidia(nsm.getAccumulatedUtilization, {
    print: (r) => ({
      ...success,
      AccumulatedGPUContextUtilizationDuration: r.contextMilliseconds,
      AccumulatedSMUtilizationDuration: r.smMilliseconds,
    }),
  }),
  nvidia(nsm.getUtilization, {
    print: (r) => ({
      ...success,
      'GPU Utilizatin': r.gpuPercent,
      'Memory Utilizatin': r.memoryPercent,
    }),
  }),
  nvidia(nsm.getMigMode, { print: (r) => ({ ...success, MigModeEnabled: r.enabled }) }),
  nvidia(nsm.setMigMode, { flags: mode }),
  nvidia(nsm.getEccMode, {
    print: (r) => ({ ...success, ECCModeEnabled: r.enabled, PendingECCState: r.pending }),
  }),
  nvidia(nsm.setEccMode, { flags: mode }),
  nvidia(nsm.getEccErrorCounts, {
    print: (r) => ({
      ...success,
      ueCount: r.sramUncorrectedParity + r.sramUncorrectedSecDed,
      ecCount: r.sramCorrected,
    }),
  }),
  nvidia(nsm.getRowRemappingCounts, {
    print: (r) => ({
      ...success,
      ceRowRemappingCount: r.correctable,
      ueRowRemappingCount: r.uncorrectable,
    }),
  }),
  nvidia(nsm.getRowRemappingState, {
    print: (r) => ({
      ...success,
      RowRemappingFailureState: r.failed,
      RowRemappingPendingState: r.pending,
    }),
  }),
  nvidia(nsm.getRowRemappingAvailability, {
    print: (r) => ({
      ...success,
      NoRemappingAvailability: r.none,
      LowRemappingAvaialability: r.low,
      PartialRemappingAvailability: r.partial,
      HighRemappingAvailability: r.high,
      MaxRemappingAvailability: r.max,
    }),
  }),
  nvidia(nsm.getMemoryUse, {
    print: (r) => ({ ...success, UsedMemory: r.used, ReservedMemory: r.reserved }),
  }),
];
