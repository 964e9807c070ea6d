// Message type 3: GPU performance monitoring.
import { type Field, given, mask, scaled, u16, u32, u64AsNumber, u8 } from '../../wire';
import { type AggregateField, type Samples, samples, tagged } from '../aggregate';
import { commandsOfType, selectedBy } from '../command';

const command = commandsOfType(3);

const percent = scaled(u32, 256, '%');
const bandwidth = scaled(u64AsNumber, 2 ** 27, 'Gbit/s');

/** Each metric's id and type. */
export const gpmMetrics = {
  graphicsActivity: [0, percent],
  smActivity: [1, percent],
  smOccupancy: [2, percent],
  tensorActivity: [3, percent],
  dramUsage: [4, percent],
  fp64Activity: [5, percent],
  fp32Activity: [6, percent],
  fp16Activity: [7, percent],
  pcieRx: [8, bandwidth],
  pcieTx: [9, bandwidth],
  nvlinkRawTx: [10, bandwidth],
  nvlinkDataTx: [11, bandwidth],
  nvlinkRawRx: [12, bandwidth],
  nvlinkDataRx: [13, bandwidth],
  nvdecUtilization: [14, percent],
  nvjpgUtilization: [15, percent],
  nvofaUtilization: [16, percent],
  integerActivity: [17, percent],
  dmmaUtilization: [18, percent],
  hmmaUtilization: [19, percent],
  immaUtilization: [20, percent],
} as const;

export type GpmMetric = keyof typeof gpmMetrics;

const source = { source: u8, gpuInstance: u8, computeInstance: u8 };

export const getSupportedGpmMetrics = command(0x48, 'GetSupportedGPMMetrics', {
  request: { kind: u8 },
  response: { maskSize: u16, mostPerCommand: u16, metrics: given(['maskSize'], mask) },
});

export const getGpmMetrics = command(0x49, 'QueryAggregatedGPMMetrics', {
  request: { ...source, metrics: mask() },
  response: tagged(gpmMetrics),
});

const { selector: metric, variants } = selectedBy(
  'metric',
  Object.fromEntries(
    Object.entries(gpmMetrics).map(([name, [id, field]]) => [name, [id, samples(field)]]),
  ) as Record<GpmMetric, [number, AggregateField<Samples<number>>]>,
);

/** A sample's width tells its type, so the plain command serves a metric known only by its id. */
const anyMetric: Field<number> = {
  ...percent,
  read: (reader) => (reader.remaining === 8 ? bandwidth : percent).read(reader),
};

export const getGpmInstances = command(0x4a, 'QueryPerInstanceGPMMetrics', {
  request: { ...source, metric, instances: mask(4) },
  response: samples(anyMetric),
  variants,
});

export const getGpmInstancesV2 = command(0xab, 'QueryPerInstanceGPMMetricsV2', {
  request: { ...source, metric, instances: mask() },
  response: samples(anyMetric),
  variants,
});
