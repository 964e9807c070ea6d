import type { DeviceScope } from '../../daemon/device-scope';
import { dbusInterface, enumeration } from '../../dbus/schema';
import {
  type BucketType,
  getHistogramData,
  getHistogramFormat,
} from '../../nsm/commands/histograms';

const unit = enumeration('com.nvidia.Histogram.Decorator.Format.BucketUnits', 'Others');

const histogramFormat = dbusInterface('com.nvidia.Histogram.Decorator.Format', {
  AccumulationCycle: 't',
  BucketDataType: enumeration('com.nvidia.Histogram.Decorator.Format.BucketDataTypes', 'Unknown'),
  IncrementDuration: 't',
  MinSamplingTime: 't',
  NumOfBuckets: 't',
  UnitOfMeasure: unit,
});

/** A bucket is its number, then its start, its end and its value. */
const bucketInfo = dbusInterface('com.nvidia.Histogram.BucketInfo', {
  BucketData: 'a(q(ddd))',
  Unit: unit,
});

const units: Partial<Record<string, string>> = {
  watts: 'Watts',
  percent: 'Percent',
  count: 'Count',
};

/** Where the last bucket ends. */
const highest: Record<BucketType, number> = {
  u8: 2 ** 8 - 1,
  s8: 2 ** 7 - 1,
  u16: 2 ** 16 - 1,
  s16: 2 ** 15 - 1,
  u32: 2 ** 32 - 1,
  s32: 2 ** 31 - 1,
  u64: 2 ** 64,
  s64: 2 ** 63,
  s24_8: (2 ** 31 - 1) / 256,
};

interface Histogram {
  readonly name: string;
  readonly id: number;
  /** The association with the object that it is about. */
  readonly forward: string;
}

export const fecHistogram: Histogram = { name: 'FEC_0', id: 0x03000002, forward: 'parent_port' };
export const powerHistogram: Histogram = {
  name: 'Power_0',
  id: 0x02000000,
  forward: 'parent_device',
};

/** A bucket's value is NaN while the device gives no data that fits the format. */
export function publishHistogram(
  scope: DeviceScope,
  parent: string,
  { name, id, forward }: Histogram,
  parameter: number,
): void {
  const path = `${parent}/Histograms/${name}`;
  const formatRow = scope.publish(path, histogramFormat);
  const bucketRow = scope.publish(path, bucketInfo);
  scope.associate(path, [[forward, 'histograms', parent]]);

  /** The start of each bucket, and the end of the last. */
  let edges: number[] = [];
  const show = (): void => {
    const values = data.latest?.values.length === edges.length - 1 ? data.latest.values : [];
    const BucketData = edges
      .slice(1)
      .map((end, at): [number, [number, number, number]] => [
        at,
        [Number(edges[at]), end, Number(values[at])],
      ]);
    bucketRow.update({ BucketData });
  };
  scope.poll(getHistogramFormat, { id, parameter }, 'static', (format) => {
    const dataType = format.dataType as BucketType;
    const Unit = units[format.unit] ?? 'Others';
    formatRow.update({
      AccumulationCycle: format.accumulationCycle,
      BucketDataType: `Nv${dataType.toUpperCase()}`,
      IncrementDuration: format.incrementDuration,
      MinSamplingTime: format.minSamplingTime,
      NumOfBuckets: format.bucketCount,
      UnitOfMeasure: Unit,
    });
    bucketRow.update({ Unit });
    edges = [...format.offsets.map(Number), highest[dataType]];
    show();
  });
  const data = scope.poll(getHistogramData, { id, parameter }, 'roundRobin', show, show);
}
