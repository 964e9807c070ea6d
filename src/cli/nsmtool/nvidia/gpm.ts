import * as nsm from '../../../nsm/commands';
import { decode, encode, type Field, u32 } from '../../../wire';
import { Real } from '../../output';
import { parseValue } from '../../values';
import { aggregate, maskBytes, nvidia } from './style';

/** By metric id. */
const metricLabels = [
  'GraphicsEngineActivityPercent',
  'SMActivityPercent',
  'SMOccupancyPercent',
  'TensorCoreActivityPercent',
  'DRAMUsagePercent',
  'FP64ActivityPercent',
  'FP32ActivityPercent',
  'FP16ActivityPercent',
  'PCIeRawRxBandwidthGbps',
  'PCIeRawTxBandwidthGbps',
  'NVLinkRawTxBandwidthGbps',
  'NVLinkDataTxBandwidthGbps',
  'NVLinkRawRxBandwidthGbps',
  'NVLinkDataRxBandwidthGbps',
  'NVDecUtilizationPercent',
  'NVJpgUtilizationPercent',
  'NVOfaUtilizationPercent',
  'IntergerActivityUtilizationPercent',
  'DMMAUtilizationPercent',
  'HMMAUtilizationPercent',
  'IMMAUtilizationPercent',
];

const source = {
  source: '-r, --retrievalSource',
  gpuInstance: '-g, --gpuInstance',
  computeInstance: '-c, --computeInstance',
};

const instances = {
  flags: '-b, --instanceBitfield',
  help: 'u32, a bit for each instance',
  parse: (field: Field<unknown>, text: string) =>
    decode(field, encode(u32, parseValue(u32, text) as number)),
};

export const gpm = [
  nvidia(nsm.getGpmMetrics, {
    flags: { ...source, metrics: maskBytes('-b, --metricsBitfield') },
    print(_, { value, response }) {
      const samples = Object.entries(value).map(([name, reading]) => {
        const [id] = nsm.gpmMetrics[name as nsm.GpmMetric];
        const label = metricLabels[id] ?? name;
        return { 'Metric Id': id, 'Metric Name': label, 'Metric Value': new Real(reading) };
      });
      return aggregate(response, samples);
    },
  }),
  nvidia(nsm.getGpmInstances, {
    flags: { ...source, metric: '-i, --metricId', instances },
    print(_, { value: { values, timestamp }, response }) {
      const samples = Array.from(values, ([id, reading]) => ({
        'Instance Id': id,
        'Metric Value': new Real(reading),
      }));
      return aggregate(response, samples, timestamp);
    },
  }),
];
