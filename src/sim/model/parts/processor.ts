import * as table from '../../../nsm/commands';
import { type Part, refuse } from '../part';
import { memoryMebibytes } from './inventory';

const mostInstances = 64;

export const activity: Part = ({ chip, on }) => {
  const percent = (share = 1): number => 100 * share * chip.read().load;
  on(table.getUtilization, () => ({
    gpuPercent: Math.round(percent()),
    memoryPercent: Math.round(percent(0.6)),
  }));
  on(table.getMemoryUse, () => ({ reserved: 1024, used: (memoryMebibytes * percent(0.9)) / 100 }));
  on(table.getAccumulatedUtilization, () => {
    const busy = 1000 * chip.read().busySeconds;
    return { contextMilliseconds: busy >>> 0, smMilliseconds: (0.8 * busy) >>> 0 };
  });
  on(table.getThrottleReasons, (_, usual) => ({
    ...usual(),
    softwarePowerCap: chip.read().isCapped,
  }));
  on(table.getViolationDurations, () => {
    const power = BigInt(Math.round(1e9 * chip.read().cappedSeconds));
    return { hardware: 0n, globalSoftware: power, power, thermal: 0n };
  });

  /** In percent or in Gbit/s, as the metric has it. */
  const metric = (id: number, instance = 0): number => percent(1 / (1 + id / 8 + instance / 50));
  const metrics = Object.entries(table.gpmMetrics);
  on(table.getGpmMetrics, (request) =>
    Object.fromEntries(
      metrics.flatMap(([name, [id]]) => (request.metrics.includes(id) ? [[name, metric(id)]] : [])),
    ),
  );
  const ids = metrics.map(([, [id]]) => id);
  on(table.getSupportedGpmMetrics, { maskSize: 3, mostPerCommand: ids.length, metrics: ids });
  for (const command of [table.getGpmInstances, table.getGpmInstancesV2]) {
    for (const [name, [id]] of metrics) {
      on(command.of[name as table.GpmMetric], ({ instances }) => ({
        values: new Map(
          instances.filter((one) => one < mostInstances).map((one) => [one, metric(id, one)]),
        ),
      }));
    }
    on(command, () => refuse());
  }
};

export const memory: Part = ({ device: { eid }, on }) => {
  on(table.getEccErrorCounts, (_, usual) => ({
    ...usual(),
    sramCorrected: eid % 7,
    dramCorrected: eid,
  }));
  on(table.getRowRemappingCounts, { correctable: eid % 5, uncorrectable: 0 });
  on(table.getRowRemappingAvailability, {
    none: 0,
    low: 0,
    partial: 0,
    high: eid % 5,
    max: 3840 - (eid % 5),
  });
};

/** A real GPU takes a new mode at its next reset. Here it takes it at once. */
export const modes: Part = ({ on, onWrite, setting }) => {
  setting(table.setMigMode, table.getMigMode, { enabled: false });
  on(table.getEccMode, { enabled: true, pending: true });
  onWrite(table.setEccMode, ({ enabled }) => on(table.getEccMode, { enabled, pending: enabled }));
  onWrite(table.setEgmMode, ({ enabled }) => on(table.getEgmMode, { enabled, pending: enabled }));
  onWrite(table.setConfidentialCompute, ({ mode }) =>
    on(table.getConfidentialCompute, { current: mode, pending: mode }),
  );
};
