import { publishMemoryUse } from '../memory/use';
import { asset, base, fpga, pcie } from './base';
import { clockLimit, operatingConfig } from './clocks';
import { edpp } from './edpp';
import { confidentialCompute, eccMode, egmMode, migMode } from './modes';
import { linkCount, portDisable, topology } from './nvlink';
import { part } from './part';
import { performance } from './performance';
import { permissions } from './permissions';
import { gpuReset, resetStatistics } from './resets';
import { smoothing } from './smoothing';
import { systemGuid } from './system-guid';
import { workloadProfiles } from './workloads';

export const processors = [
  base,
  asset,
  migMode,
  eccMode,
  egmMode,
  confidentialCompute,
  pcie,
  edpp,
  operatingConfig,
  performance,
  part('MemCapacityUtil', {}, publishMemoryUse),
  linkCount,
  portDisable,
  topology,
  smoothing,
  workloadProfiles,
  permissions,
  resetStatistics,
  systemGuid,
  clockLimit,
  gpuReset,
  fpga,
];
