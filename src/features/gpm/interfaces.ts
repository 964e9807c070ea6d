import { dbusInterface } from '../../dbus/schema';
import type { GpmMetric } from '../../nsm/commands/gpm';

/** The metric behind each property. */
export const linkSources = {
  NVLinkRawTxBandwidthGbps: 'nvlinkRawTx',
  NVLinkDataTxBandwidthGbps: 'nvlinkDataTx',
  NVLinkRawRxBandwidthGbps: 'nvlinkRawRx',
  NVLinkDataRxBandwidthGbps: 'nvlinkDataRx',
} as const satisfies Sources;

export const gpuSources = {
  GraphicsEngineActivityPercent: 'graphicsActivity',
  SMActivityPercent: 'smActivity',
  SMOccupancyPercent: 'smOccupancy',
  TensorCoreActivityPercent: 'tensorActivity',
  FP64ActivityPercent: 'fp64Activity',
  FP32ActivityPercent: 'fp32Activity',
  FP16ActivityPercent: 'fp16Activity',
  PCIeRawRxBandwidthGbps: 'pcieRx',
  PCIeRawTxBandwidthGbps: 'pcieTx',
  NVDecUtilizationPercent: 'nvdecUtilization',
  NVJpgUtilizationPercent: 'nvjpgUtilization',
  NVOfaUtilizationPercent: 'nvofaUtilization',
  IntegerActivityUtilizationPercent: 'integerActivity',
  DMMAUtilizationPercent: 'dmmaUtilization',
  HMMAUtilizationPercent: 'hmmaUtilization',
  IMMAUtilizationPercent: 'immaUtilization',
} as const satisfies Sources;

export type Sources = Readonly<Record<string, GpmMetric>>;
type Doubles<S> = Record<keyof S, readonly ['d', number]>;

const doubles = <S extends Sources>(sources: S): Doubles<S> =>
  Object.fromEntries(Object.keys(sources).map((name) => [name, ['d', NaN] as const])) as Doubles<S>;

export const linkMetrics = dbusInterface('com.nvidia.NVLink.NVLinkMetrics', doubles(linkSources));

export const gpuMetrics = dbusInterface('com.nvidia.GPMMetrics', {
  ...doubles(gpuSources),
  NVDecInstanceUtilizationPercent: 'ad',
  NVJpgInstanceUtilizationPercent: 'ad',
});
