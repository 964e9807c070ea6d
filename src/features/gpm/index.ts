// GPU performance monitoring. A metric that has no current sample is NaN.
import { byte, ConfigError, flag, integer, listOf, objectPath } from '../../daemon/config/keys';
import { oneOf, optional, type Parsed, record } from '../../daemon/config/keys';
import type { DeviceScope, Pace } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { getGpmInstances, getGpmMetrics, type GpmMetric } from '../../nsm/commands/gpm';
import { converted } from '../keys';
import { dimm } from '../memory/interfaces';
import { gpuMetrics, gpuSources, linkMetrics, linkSources, type Sources } from './interfaces';

const setBits = (words: readonly number[], width: number): number[] =>
  words.flatMap((word, index) =>
    [...Array(width).keys()].filter((bit) => (word >>> bit) & 1).map((bit) => width * index + bit),
  );

const queryKeys = {
  RetrievalSource: byte,
  GpuInstance: byte,
  ComputeInstance: byte,
  Priority: optional(
    converted(flag, (isPriority): Pace => (isPriority ? 'priority' : 'gpm')),
    'gpm',
  ),
};

const instanceKeys = {
  ...queryKeys,
  InstanceBitfield: converted(integer(0, 0xffffffff), (word) => setBits([word], 32)),
};

const queryOf = (
  config: Parsed<typeof queryKeys>,
): Record<'source' | 'gpuInstance' | 'computeInstance', number> => ({
  source: config.RetrievalSource,
  gpuInstance: config.GpuInstance,
  computeInstance: config.ComputeInstance,
});

function pollInstances(
  scope: DeviceScope,
  config: Parsed<typeof instanceKeys>,
  metric: GpmMetric | number,
  show: (byInstance: ReadonlyMap<number, number>) => void,
): void {
  const request = { ...queryOf(config), metric, instances: config.InstanceBitfield };
  const lost = (): void => show(new Map());
  scope.poll(getGpmInstances, request, config.Priority, ({ values }) => show(values), lost);
}

type Metrics = Partial<Record<GpmMetric, number>>;

const pick = (sources: Sources, metrics: Metrics): Record<string, number> =>
  Object.fromEntries(Object.entries(sources).map(([name, from]) => [name, metrics[from] ?? NaN]));

const engines = {
  NVDEC: 'NVDecInstanceUtilizationPercent',
  NVJPG: 'NVJpgInstanceUtilizationPercent',
} as const;

const wholeGpu = feature({
  types: ['NSM_GPMMetrics'],
  keys: {
    ...queryKeys,
    InventoryObjPath: objectPath,
    MetricsBitfield: converted(listOf(byte), (bytes) => setBits(bytes, 8)),
    MemoryBandwidth: optional(flag, false),
    MemoryInventoryObjPath: optional(objectPath),
    PerInstanceMetrics: optional(
      listOf(record({ ...instanceKeys, Metric: oneOf(['NVDEC', 'NVJPG']), MetricId: byte })),
      [],
    ),
  },
  build(config, scope) {
    const memoryPath = config.MemoryBandwidth && config.MemoryInventoryObjPath;
    if (memoryPath === undefined) throw new ConfigError('is missing', 'MemoryInventoryObjPath');
    const gpu = scope.publish(config.InventoryObjPath, gpuMetrics);
    const links = scope.publish(config.InventoryObjPath, linkMetrics);
    const memory = memoryPath ? scope.share(memoryPath, dimm) : undefined;
    const show = (metrics: Metrics): void => {
      gpu.update(pick(gpuSources, metrics));
      links.update(pick(linkSources, metrics));
      memory?.set('Utilization', metrics.dramUsage ?? NaN);
    };
    const request = { ...queryOf(config), metrics: config.MetricsBitfield };
    scope.poll(getGpmMetrics, request, config.Priority, show, () => show({}));
    scope.onClose(() => memory?.set('Utilization', NaN));

    for (const engine of config.PerInstanceMetrics) {
      pollInstances(scope, engine, engine.MetricId, (values) => {
        const length = Math.max(-1, ...values.keys()) + 1;
        const list = Array.from({ length }, (_, instance) => values.get(instance) ?? NaN);
        gpu.set(engines[engine.Metric], list);
      });
    }
  },
});

const perPort = feature({
  types: ['NSM_GPMPortMetrics'],
  keys: {
    ...instanceKeys,
    InventoryObjPath: objectPath,
    Metrics: listOf(oneOf(Object.keys(linkSources) as (keyof typeof linkSources)[])),
    Ports: converted(listOf(byte), (ports) => [...new Set(ports)].sort((a, b) => a - b)),
  },
  build(config, scope) {
    const { InventoryObjPath, InstanceBitfield: instances, Ports } = config;
    // Where the objects are not numbered as the device's links are, they pair up in order.
    const sameNumbers = Ports.every((port) => instances.includes(port));
    const ports = Ports.map((port, index) => ({
      row: scope.share(`${InventoryObjPath}/Ports/NVLink_${port}`, linkMetrics),
      instance: sameNumbers ? port : (instances[index] ?? NaN),
    }));
    for (const property of config.Metrics) {
      pollInstances(scope, config, linkSources[property], (values) => {
        for (const { row, instance } of ports) row.set(property, values.get(instance) ?? NaN);
      });
    }
  },
});

export const gpm = [wholeGpu, perPort];
